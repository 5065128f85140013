import { isStop, LimitError, messageOf } from '../diagnostic.ts';

/** An exception that a plugin did not mean, with where it came from. */
export class Fault extends Error {
  constructor(plugin: string, hook: string, cause: unknown) {
    super(`plugin "${plugin}" failed in ${hook}: ${messageOf(cause)}`, { cause });
  }
}

const OUT_OF_MEMORY =
  /allocation failed|maximum size exceeded|Invalid string length|could not allocate|unable to grow|out of memory/i;

/** What to throw on for an exception that came out of a plugin. */
export function attributeFault(plugin: string, hook: string, error: unknown): Error {
  if (isStop(error) || error instanceof Fault) return error;
  if (error instanceof RangeError && OUT_OF_MEMORY.test(error.message)) {
    return new LimitError({ code: 'run.out-of-memory', message: `${hook} ran out of memory: ${error.message}` });
  }
  return new Fault(plugin, hook, error);
}

export function stackOf(error: unknown): string | undefined {
  const cause = error instanceof Fault ? error.cause : error;
  return cause instanceof Error ? cause.stack : undefined;
}

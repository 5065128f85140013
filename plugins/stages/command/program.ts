// Starts an outside program, and waits for it within its limits.
import { execa, type Result } from 'execa';
import { tether } from 'rubato-eda';

/** Often enough that a limit seems to act at once. */
const CHECK_EVERY_MS = 50;

/**
 * Runs a program to its end. `check` is called often, with the seconds so far. If it throws, the program is ended with
 * all that it started, since most tools are a script that starts the real one.
 */
export async function runProgram(
  program: string,
  args: readonly string[],
  cwd: string,
  check: (seconds: number) => void,
): Promise<Result<{ all: true; reject: false }>> {
  const child = execa(program, args, {
    cwd,
    all: true,
    reject: false,
    stdin: 'ignore',
    stripFinalNewline: false,
    // In a session of its own, its descendants can be found even after their parents have ended.
    detached: process.platform !== 'win32',
  });
  const tied = child.pid === undefined ? undefined : tether(child.pid);
  const started = performance.now();
  let timer: NodeJS.Timeout | undefined;
  const stopped = new Promise<never>((_, reject) => {
    timer = setInterval(() => {
      try {
        check((performance.now() - started) / 1000);
      } catch (error) {
        reject(error);
      }
    }, CHECK_EVERY_MS);
  });
  try {
    return await Promise.race([child, stopped]);
  } catch (error) {
    await tied?.end();
    // A daemon that has left the session may still hold the pipes.
    child.stdout.destroy();
    child.stderr.destroy();
    throw error;
  } finally {
    clearInterval(timer);
    tied?.release();
  }
}

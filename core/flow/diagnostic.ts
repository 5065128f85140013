/** A place in a user's file. Lines and columns count from 1. */
export interface Position {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Diagnostic extends Partial<Position> {
  readonly severity: 'error' | 'warning' | 'info';
  /** Stable, as `subject.what-is-wrong`. The plugin that raises it declares it. */
  readonly code: string;
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
  /** The source line that the position points into. */
  readonly excerpt?: string;
  /** Further lines for a reader, such as a trace in words. */
  readonly notes?: readonly string[];
}

export type Problem = Omit<Diagnostic, 'severity'>;

// Registered, so that a plugin with its own copy of this package is understood too.
const STOP = Symbol.for('rubato.stop');

/** Ends a run on purpose. Any other exception is a fault in Rubato or a plugin. */
export class Stop extends Error {
  readonly [STOP] = true;
  readonly diagnostic: Diagnostic;
  readonly status: 'error' | 'limit';

  constructor(status: 'error' | 'limit', problem: Problem) {
    super(problem.message);
    this.status = status;
    this.diagnostic = { severity: 'error', ...problem };
  }
}

/** Bad input or usage. */
export class InputError extends Stop {
  constructor(problem: Problem) {
    super('error', problem);
  }
}

/** A limit was reached with no verdict. */
export class LimitError extends Stop {
  constructor(problem: Problem) {
    super('limit', problem);
  }
}

export function isStop(error: unknown): error is Stop {
  return error instanceof Error && STOP in error;
}

/** Several faults in the input, found together so that one attempt shows them all. */
export class Refusal extends InputError {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    super(problems[0]);
    this.problems = problems;
  }
}

export function diagnosticsOf(stop: Stop): Diagnostic[] {
  if (!(stop instanceof Refusal)) return [stop.diagnostic];
  return stop.problems.map((problem) => ({ severity: 'error', ...problem }));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of an error from the operating system or from Node, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** What the operating system said, without the path that Node adds. */
export function systemReason(error: unknown): string {
  return messageOf(error).replace(/^[A-Z]+: ([^,]*),.*/s, '$1');
}

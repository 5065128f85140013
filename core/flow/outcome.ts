import type { Diagnostic } from './diagnostic.ts';
import type { Artifacts, MetricDeclaration, Premise } from './stage.ts';

/** `error` is bad input; `fault` is a defect in Rubato or a plugin. */
export type Status = 'pass' | 'fail' | 'error' | 'limit' | 'fault';

export const EXIT_CODES: Readonly<Record<Status, number>> = { pass: 0, fail: 1, error: 2, limit: 3, fault: 4 };

export function worstStatus(statuses: readonly Status[]): Status {
  return statuses.reduce((worst, status) => (EXIT_CODES[status] > EXIT_CODES[worst] ? status : worst), 'pass');
}

export interface Result {
  readonly status: Status;
  readonly metrics: Readonly<Record<string, number>>;
  readonly diagnostics: readonly Diagnostic[];
  /** All that a pass rests on, beyond the specification and the library. Absent unless a stage proved something. */
  readonly premises?: readonly Premise[];
}

/** What one specification gave under one point of the matrix. */
export interface Outcome extends Result {
  readonly files: Readonly<Record<string, string>>;
  /** The names of those files that hold the product, such as a circuit. A flow that only checks has none. */
  readonly shipped?: readonly string[];
  /** The names of those files that reporters made. They tell of this run, and are never kept past the next. */
  readonly reported?: readonly string[];
  /** These differ from run to run, and so stay out of the design's folder. */
  readonly steps: readonly { readonly id: string; readonly cached: boolean; readonly seconds: number }[];
  /** The files that were read, each under the name that diagnostics use for it. */
  readonly inputs: readonly { readonly name: string; readonly path: string; readonly hash: string }[];
  /** The names of the environment variables that were read. */
  readonly variables?: readonly string[];
  /** Whether a stage named one of those files by an absolute path, which a replay must redirect. */
  readonly readsAbsolutePath?: boolean;
  /** Of the exception behind a fault. */
  readonly stack?: string;
}

export function outcomeOf(status: Status, diagnostics: readonly Diagnostic[], stack?: string): Outcome {
  return { status, metrics: {}, diagnostics, files: {}, steps: [], inputs: [], stack };
}

export interface DesignReport extends Result {
  readonly name: string;
  readonly flow: string;
  readonly declared: ReadonlyMap<string, MetricDeclaration>;
  readonly artifacts: Partial<Artifacts>;
}

export interface BatchReport {
  readonly flow: string;
  readonly declared: ReadonlyMap<string, MetricDeclaration>;
  /** One for each design and point of the matrix. `folder` is relative to the output folder. */
  readonly results: readonly (Outcome & { readonly folder: string; readonly best?: boolean })[];
}

type Files = Readonly<Record<string, string>>;

/** Makes files from results, whether they passed or not. */
export interface Reporter {
  /** Files for the design's folder. Cached like a stage. */
  design?(report: DesignReport): Files | Promise<Files>;
  /** Files for the output folder. */
  batch?(report: BatchReport): Files | Promise<Files>;
}

/** Designs to run. An order is plain data, and the default export of `module` turns it into an outcome. */
export interface Work {
  readonly module: string;
  readonly orders: readonly unknown[];
  /** The value of `--jobs`, if it was given. */
  readonly jobs?: number;
  /** Seconds for each order, after which it may be stopped. */
  readonly timeLimit?: number;
  /** A folder that the executor may make and must remove. It lies in the output folder. */
  readonly scratch: string;
  /** What was set as `executor.NAME`. */
  readonly options: Readonly<Record<string, unknown>>;
  /** One of these two is to be called once for each order. */
  done(index: number, outcome: Outcome): void;
  lost(index: number, status: 'limit' | 'fault', reason: string): void;
}

export interface Executor {
  run(work: Work): Promise<void>;
}

declare module './stage.ts' {
  interface Extensions {
    reporter: Reporter;
    executor: Executor;
  }
}

import { isAbsolute, resolve } from 'node:path';
import type { Place } from './planning/validate.ts';

/** An option given outside the flow's files. */
export interface Override {
  /** `STAGE.OPTION`, or `engines.ROLE`. */
  readonly key: string;
  readonly value: unknown;
  /** What was typed, which serves where the option wants text and the value reads as something else. */
  readonly text?: string;
  /** Where paths in the value start from. */
  readonly folder: string;
  /** From the project's configuration, which serves all its flows. */
  readonly projectDefault?: boolean;
  readonly place?: Place;
}

/** All that decides what a run gives, as plain data, so that a worker anywhere can plan the same run. */
export interface Request {
  readonly cwd: string;
  readonly flow: string;
  readonly netlist?: string;
  /** Later ones win. */
  readonly overrides: readonly Override[];
  readonly plugins: readonly { readonly specifier: string; readonly folder: string }[];
  readonly skip: readonly string[];
  readonly from?: string;
  readonly to?: string;
  /** Seconds for each design. */
  readonly timeLimit?: number;
  readonly cache?: { readonly folder: string; readonly maxMegabytes: number };
  /** Reporters to leave out. */
  readonly without: readonly string[];
  /** Whether long stages tell of their progress on standard error, and how. */
  readonly progress?: 'terminal' | 'lines';
  /** Where the files that were named by absolute paths now lie, in the replay of a bundle. */
  readonly moved?: { readonly from: string; readonly to: string };
  /** Variables that stand in place of the process's own, in the replay of a bundle. An empty one is unset. */
  readonly environment?: Readonly<Record<string, string>>;
}

export function variableOf({ environment = {} }: Request, name: string): string {
  return Object.hasOwn(environment, name) ? environment[name] : (process.env[name] ?? '');
}

/** Every path that a user wrote is resolved here. */
export function resolvePath({ moved }: Request, folder: string, path: string): string {
  const absolute = resolve(folder, path);
  if (!moved || !isAbsolute(path) || !absolute.startsWith(moved.from)) return absolute;
  return resolve(moved.to, `./${absolute.slice(moved.from.length)}`);
}

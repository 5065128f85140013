// What plugins register through the hook `register`.
import type { EngineProvider, Provider, Registry } from '../plugin.ts';
import type { Stage, Task } from '../stage.ts';
import { checkStage } from './checks.ts';

export interface Registered {
  stage: Stage;
  engine: EngineProvider<unknown>;
  extension: Provider<unknown>;
  task: Task<unknown, unknown>;
}

export type Kind = keyof Registered;

/** All that is known of a registered thing without loading its plugin. */
export interface Entry {
  readonly kind: Kind;
  /** An engine's role or an extension's kind; otherwise empty. */
  readonly group: string;
  readonly name: string;
  readonly summary?: string;
  readonly default?: boolean;
  readonly certifies?: readonly string[];
}

export const keyOf = ({ kind, group, name }: Entry): string => `${kind}\0${group}\0${name}`;

/** A registry that checks each thing, and hands it to `keep`. */
export function makeRegistry(keep: (entry: Entry, value: unknown) => void): Registry {
  const add = (kind: Kind, group: string, value: { name: string; summary?: string }, more?: Partial<Entry>) => {
    if (typeof value?.name !== 'string') throw new TypeError(`the ${kind} that it registers has no name`);
    keep({ kind, group, name: value.name, summary: value.summary, ...more }, value);
  };
  return {
    // The runner checks at run time what the type parameters state, so it keeps stages without them.
    stage: (stage) => add('stage', '', checkStage(stage as unknown as Stage), { certifies: stage.certifies }),
    engine: (role, provider) => add('engine', role, provider, { default: provider.default }),
    extension: (kind, provider) => add('extension', kind, provider),
    task: (task) => add('task', '', task),
  };
}

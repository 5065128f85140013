// Finds the delays that the option `free` lets the search change, by matching its patterns with gates and inputs.
// Invariant: each gate edge or input transition has at most one delay, from the last entry that matches it, and the
// range of an input lies within what the specification allows.
import { InputError, suggest } from 'rubato-eda';
import {
  assumableBounds,
  type Bounds,
  type Constraints,
  type Gate,
  matchWildcards,
  type Net,
  type Netlist,
  sameBounds,
} from 'rubato-eda/model';
import type { Freedom } from './declaration.ts';

/** A delay whose two bounds are variables. */
export interface Delay {
  readonly name: string;
  /** The gates that share it, or the one gate or transition that has it. */
  readonly owners: readonly string[];
  readonly kind: Constraints['assumptions'][number]['kind'];
  /** As the design has it. */
  readonly stated: Bounds;
  /** Where its bounds may lie, in whole numbers. */
  readonly range: Bounds;
  /** How far apart its bounds may be. */
  readonly width: Bounds;
}

/** One delay of the design: of an input transition, or of one or both edges of a gate. */
interface StatedDelay extends Pick<Delay, 'kind' | 'stated'> {
  readonly owner: string;
}

interface InputDelay extends StatedDelay {
  readonly signal: string;
}

export const ownerKey = (kind: Delay['kind'], owner: string): string => `${kind} ${owner}`;

const patternOf = ({ gate, cell, wire, environment }: Freedom): string => gate ?? cell ?? wire ?? environment ?? '';

function matchesGate(freedom: Freedom, gate: Gate): boolean {
  const isConstant = 'function' in gate && gate.function.op === 'const';
  if (gate.instant || isConstant) return false;
  if (freedom.cell !== undefined) return gate.cell !== undefined && matchWildcards(freedom.cell, gate.cell);
  const pattern = gate.wire ? freedom.wire : freedom.gate;
  if (pattern === undefined) return false;
  return [gate.output, gate.instance].some((name) => name !== undefined && matchWildcards(pattern, name));
}

const matchesInput = ({ environment }: Freedom, { owner, signal }: InputDelay): boolean =>
  environment !== undefined && (matchWildcards(environment, owner) || matchWildcards(environment, signal));

function gateDelays({ output: owner, rise, fall }: Gate): StatedDelay[] {
  if (sameBounds(rise, fall)) return [{ owner, kind: 'gate', stated: rise }];
  return [
    { owner, kind: 'rise', stated: rise },
    { owner, kind: 'fall', stated: fall },
  ];
}

/** The input transitions of which something may be assumed. */
function inputDelays(spec: Net, { environment }: Netlist): InputDelay[] {
  const assumed = new Map(environment.map(({ transition, delay }) => [transition, delay]));
  return spec.transitions.flatMap((transition): InputDelay[] => {
    const allowed = assumableBounds(spec, transition);
    if (!allowed) return [];
    const { name: owner, signal } = transition;
    return [{ owner, kind: 'input', stated: assumed.get(owner) ?? allowed, signal: spec.signals[signal].name }];
  });
}

/** Nothing if no whole number lies in its range. */
function freed({ owner, kind, stated }: StatedDelay, freedom: Freedom): Omit<Delay, 'owners'> | undefined {
  const isInput = kind === 'input';
  const within = freedom.within ?? stated;
  const lower = Math.ceil(isInput ? Math.max(within[0], stated[0]) : within[0]);
  const upper = Math.floor(isInput ? Math.min(within[1], stated[1]) : within[1]);
  if (lower > upper) return undefined;
  // No real gate has one exact delay.
  const leastWidth = isInput ? 0 : Math.min(1, upper - lower);
  const name = freedom.shared && !isInput ? patternOf(freedom) : owner;
  return { name, kind, stated, range: [lower, upper], width: freedom.width ?? [leastWidth, Infinity] };
}

function noMatch(pattern: string, { gates }: Netlist, inputs: readonly InputDelay[]): InputError {
  const names = [...gates.flatMap(({ output, cell }) => [output, cell ?? output]), ...inputs.map(({ owner }) => owner)];
  const message = `"${pattern}" matches no delay that can be free`;
  return new InputError({ code: 'constraints.bad-limit', message, hint: suggest(pattern, names) });
}

export function findFreeDelays(spec: Net, netlist: Netlist, freedoms: readonly Freedom[]): Delay[] {
  const inputs = inputDelays(spec, netlist);
  const byOwner = new Map<string, Delay>();
  for (const freedom of freedoms) {
    const matched = [
      ...netlist.gates.filter((gate) => matchesGate(freedom, gate)).flatMap(gateDelays),
      ...inputs.filter((input) => matchesInput(freedom, input)),
    ];
    if (matched.length === 0 && patternOf(freedom) !== '*') throw noMatch(patternOf(freedom), netlist, inputs);
    const shared = new Map<string, Delay & { owners: string[] }>();
    for (const each of matched) {
      const own = freed(each, freedom);
      if (!own) continue;
      // Only gates that start out alike can share a delay.
      const key = `${own.kind} ${own.stated} ${own.name}`;
      const delay = shared.get(key) ?? { ...own, owners: [] };
      delay.owners.push(each.owner);
      shared.set(key, delay);
      byOwner.set(ownerKey(own.kind, each.owner), delay);
    }
  }
  // A later entry may have taken some of a shared delay's gates.
  return [...new Set(byOwner.values())].map((delay) => ({
    ...delay,
    owners: delay.owners.filter((owner) => byOwner.get(ownerKey(delay.kind, owner)) === delay),
  }));
}

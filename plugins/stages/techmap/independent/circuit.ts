// A circuit in the making: its behaviour, the ways to build each wire, and the best of them.
import type { Bit } from 'rubato-eda/model';
import type { Behaviour } from './behaviour.ts';
import type { Matcher } from './matcher.ts';
import { type Choices, cheapest, type Priced } from './options.ts';

export interface Circuit {
  readonly behaviour: Behaviour;
  /** By wire; absent for a given one. */
  readonly choices: readonly (Choices | undefined)[];
  readonly polarities: readonly Bit[];
  readonly priced: readonly (Priced | undefined)[];
  /** Its area if every wire is built, and otherwise an estimate. In haste, the price of its time is added. */
  readonly cost: number;
}

export const unbuiltIn = ({ priced }: Circuit): number[] =>
  [...priced.keys()].filter((wire) => priced[wire]?.isBuilt === false);

export function price(
  matcher: Matcher,
  behaviour: Behaviour,
  choices: Circuit['choices'],
  polarities: readonly Bit[],
): Circuit {
  const priced = choices.map((each, wire) => each && cheapest(each, wire, polarities, matcher));
  const area = priced.reduce((sum, each) => sum + (each?.cost ?? 0), 0);
  const cost = area + (matcher.haste?.priceOfTime({ behaviour, polarities, priced }) ?? 0);
  return { behaviour, choices, polarities, priced, cost };
}

/** Flips free wires, one or two at a time, for as long as that gains. */
function withBestPolarities(matcher: Matcher, start: Circuit): Circuit {
  const { behaviour, choices } = start;
  const free = [...behaviour.wires.keys()].filter((wire) => behaviour.wires[wire].role === 'free');
  const flips = [...free.map((wire) => [wire]), ...free.flatMap((a, at) => free.slice(at + 1).map((b) => [a, b]))];
  let best = start;
  for (let last = Infinity; best.cost < last; ) {
    last = best.cost;
    for (const wires of flips) {
      const flipped = best.polarities.map((each, wire) => (wires.includes(wire) === (each === 0) ? 1 : 0));
      const other = price(matcher, behaviour, choices, flipped);
      if (other.cost < best.cost) best = other;
    }
  }
  return best;
}

/** Finds the cells of every wire anew, beside the best of the known ones. Nothing if a wire has a coding conflict. */
export function examine(
  matcher: Matcher,
  behaviour: Behaviour,
  polarities: readonly Bit[],
  known: Circuit['choices'],
): Circuit | undefined {
  const choices: (Choices | undefined)[] = [];
  for (const [wire, { role }] of behaviour.wires.entries()) {
    const found = role === 'given' ? undefined : matcher.choicesFor(behaviour, wire);
    if (!found && role !== 'given') return undefined;
    const kept = known[wire] && cheapest(known[wire], wire, polarities, matcher).option;
    choices.push(found && kept?.cell ? { ...found, options: [kept, ...found.options] } : found);
  }
  return withBestPolarities(matcher, price(matcher, behaviour, choices, polarities));
}

// Finds the signals that play the same part in a regular design, such as the stages of a pipeline. They are padded
// alike, so that what one failure teaches holds for all of them.
import type { Choice } from './assemble.ts';
import type { Tree } from './cover.ts';
import { TUNING } from './tuning.ts';

/** The cells of a tree, with what `leaf` says of each signal that it reads. */
function shapeOf({ gate, term, inputs }: Tree, leaf: (name: string) => string): string {
  return gate ? `${gate.cell.name}(${inputs.map((input) => shapeOf(input, leaf)).sort()})` : leaf(term.name);
}

/** For each signal, all that have the same cells and read signals with the same cells; or itself alone, if they are few. */
export function likeSignals(choices: readonly Choice[]): Map<string, readonly string[]> {
  const cellsOf = new Map(choices.map(({ cone }) => [cone.signal, `${cone.inverted} ${shapeOf(cone.core, () => '')}`]));
  const groups = new Map<string, string[]>();
  for (const { cone } of choices) {
    const part = `${cone.inverted} ${cone.rival !== undefined} ${shapeOf(cone.core, (name) => cellsOf.get(name) ?? '')}`;
    groups.set(part, [...(groups.get(part) ?? []), cone.signal]);
  }
  const isRegular = (group: readonly string[]): boolean => group.length >= TUNING.leastLikeSignals;
  return new Map([...groups.values()].flatMap((all) => all.map((each) => [each, isRegular(all) ? all : [each]])));
}

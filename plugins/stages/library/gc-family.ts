// Generates a family of generalized C-elements, one cell for each shape of its stacks.
import type { CellDefinition, GcFamily } from 'rubato-eda';

const upTo = (last: number): number[] => Array.from({ length: last + 1 }, (_, index) => index);

/** The pins on the n-stack only, on the p-stack only and on both, and how many of each have a bubble. */
interface Shape {
  readonly sizes: readonly [n: number, p: number, shared: number];
  readonly bubbles: readonly [n: number, p: number, shared: number];
}

function* shapes({ delays, sharedInputs, invertedInputs }: GcFamily): Generator<Shape> {
  const heights = upTo(delays.length).slice(1);
  const choices = (size: number): number[] => upTo(invertedInputs ? size : 0);
  for (const [high, low] of heights.flatMap((high) => heights.map((low) => [high, low]))) {
    for (const shared of upTo(sharedInputs ? Math.min(high, low) : 0)) {
      const sizes = [high - shared, low - shared, shared] as const;
      // One pin on both stacks and nothing else is a buffer.
      if (high === 1 && low === 1 && shared === 1) continue;
      for (const n of choices(sizes[0])) {
        for (const p of choices(sizes[1])) for (const both of choices(shared)) yield { sizes, bubbles: [n, p, both] };
      }
    }
  }
}

/**
 * `GC21` is set by `A1 & A2` and reset by `~B1`; `NGC21` is reset and set by the same. `S1` in a name counts the
 * shared pins, and `I010` the bubbles on A, B and shared pins.
 */
export function generateGcFamily(family: GcFamily): CellDefinition[] {
  return [...shapes(family)].map(({ sizes, bubbles }) => {
    const [a, b, c] = ['A', 'B', 'C'].map((letter, group) =>
      Array.from({ length: sizes[group] }, (_, index) => {
        const bubble = index < bubbles[group];
        return { pin: `${letter}${index + 1}${bubble ? 'N' : ''}`, bubble };
      }),
    );
    const high = [...a, ...c].map(({ pin, bubble }) => (bubble ? `~${pin}` : pin));
    const low = [...b, ...c].map(({ pin, bubble }) => (bubble ? pin : `~${pin}`));
    const [set, reset] = family.inverting ? [low, high] : [high, low];
    const bubbleCount = bubbles[0] + bubbles[1] + bubbles[2];
    const variant = `${c.length ? `S${c.length}` : ''}${bubbleCount ? `I${bubbles.join('')}` : ''}`;
    return {
      name: `${family.inverting ? 'NGC' : 'GC'}${high.length}${low.length}${variant}`,
      area: family.area.base + family.area.perTransistor * (high.length + low.length + 2 * bubbleCount),
      inputs: [...a, ...b, ...c].map(({ pin }) => pin),
      output: family.inverting ? 'QN' : 'Q',
      set: set.join(' & '),
      reset: reset.join(' & '),
      delay: family.delays[Math.max(high.length, low.length) - 1],
    };
  });
}

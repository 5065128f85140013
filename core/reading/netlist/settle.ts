import type { GateDraft } from '../../contracts/formats.ts';
import { type Bit, constant, namesRead, nextValue, substitute } from '../../model/index.ts';

/** Values for the nets that have none: what their inputs force, or else what leaves the fewest gates excited. */
export function settle(gates: readonly GateDraft[], known: Map<string, Bit>): GateDraft[] {
  const readers = new Map<string, GateDraft[]>();
  for (const gate of gates)
    for (const name of namesRead(gate)) readers.get(name)?.push(gate) ?? readers.set(name, [gate]);
  const forced = (gate: GateDraft): Bit | undefined => {
    const next = substitute(nextValue(gate, gate.output), (name) =>
      known.has(name) ? constant(known.get(name) ?? 0) : undefined,
    );
    return next.op === 'const' ? next.value : undefined;
  };
  const spread = (pending: GateDraft[]): { settled: string[]; excited: number } => {
    const settled = [] as string[];
    const excited = new Set<GateDraft>();
    for (const gate of pending) {
      const value = forced(gate);
      if (value === undefined) continue;
      if (known.has(gate.output)) {
        if (known.get(gate.output) !== value) excited.add(gate);
        continue;
      }
      known.set(gate.output, value);
      settled.push(gate.output);
      for (const reader of readers.get(gate.output) ?? []) pending.push(reader);
    }
    return { settled, excited: excited.size };
  };
  const assume = (gate: GateDraft, value: Bit) => {
    known.set(gate.output, value);
    return spread([gate, ...(readers.get(gate.output) ?? [])]);
  };
  spread([...gates]);
  return gates.filter((gate) => {
    if (known.has(gate.output)) return false;
    const [low, high] = ([0, 1] as const).map((value) => {
      const { settled, excited } = assume(gate, value);
      for (const name of [gate.output, ...settled]) known.delete(name);
      return excited;
    });
    assume(gate, high < low ? 1 : 0);
    return low === high;
  });
}

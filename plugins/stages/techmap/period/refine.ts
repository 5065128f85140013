// Shortens the critical cycle of a mapping by other drive strengths and other pins. It is greedy.
// Invariant: every net keeps its function, and each step that is taken has been verified.
import { type Cell, type Gate, type Library, rewire, sameBehaviour, variable } from 'rubato-eda/model';
import { type Mapping, roundArea } from '../assemble.ts';
import { NetlistBuilder } from '../netlist-builder.ts';
import { isEquivalent } from '../sizing.ts';
import { REFINING } from './tuning.ts';

export interface Cycle {
  readonly period: number;
  /** The nets on critical cycles, the most critical first. */
  readonly critical: readonly string[];
}

export interface Judge {
  /** With the delays that the cells have in this netlist. Nothing if it has no cycle. */
  cycleOf(mapping: Mapping): Cycle | undefined;
  /** Whether it is right under the model. */
  passes(mapping: Mapping): boolean;
  overloadsIn(mapping: Mapping): number;
}

/** The pairs of pins that can trade their nets. */
function symmetricPins({ inputs, outputs: [output] }: Cell): [string, string][] {
  const pairs = inputs.flatMap((a, at) => inputs.slice(at + 1).map((b): [string, string] => [a, b]));
  return pairs.filter(([a, b]) => {
    const traded = rewire(output, (pin) => variable(tradedPin(pin, a, b)));
    return sameBehaviour(output, traded, output.pin);
  });
}

function tradedPin(pin: string, a: string, b: string): string {
  if (pin === a) return b;
  return pin === b ? a : pin;
}

/** The mappings in which one gate is an equivalent cell, or has two of its nets on each other's pins. */
function changesOf(mapping: Mapping, gate: Gate, { cells, conditions }: Library): Mapping[] {
  const old = cells.find(({ name }) => name === gate.cell);
  if (old?.outputs.length !== 1) return [];
  const nets = new Map(gate.pins);
  const rebuilt = (cell: Cell, pinOf: (pin: string) => string): Mapping => {
    const builder = new NetlistBuilder();
    const inputs = cell.inputs.map((pin) => nets.get(pinOf(pin)) ?? pin);
    builder.addCell(cell, inputs, [{ net: gate.output, initial: gate.initial }], {});
    const gates = mapping.netlist.gates.map((each) => (each === gate ? { ...gate, ...builder.gates[0] } : each));
    return { ...mapping, netlist: { ...mapping.netlist, gates }, area: roundArea(mapping.area - old.area + cell.area) };
  };
  const others = cells.filter((cell) => cell !== old && !cell.dontUse && isEquivalent(old, cell));
  // Where delays are listed, a cell has one for all its pins.
  const trades = conditions ? symmetricPins(old) : [];
  return [
    ...others.map((cell) => rebuilt(cell, (pin) => pin)),
    ...trades.map(([a, b]) => rebuilt(old, (pin) => tradedPin(pin, a, b))),
  ];
}

export function refine(start: Mapping, library: Library, judge: Judge): Mapping {
  let best = start;
  let cycle = judge.cycleOf(start);
  let trials = 0;
  for (let before: Mapping | undefined; cycle && best !== before; ) {
    before = best;
    for (const net of cycle.critical) {
      const gate = best.netlist.gates.find(({ output }) => output === net);
      if (!gate || trials >= REFINING.trials) continue;
      const bound: number = cycle.period * (1 - REFINING.leastGain);
      const changes = changesOf(best, gate, library);
      trials += changes.length;
      const faster = changes.flatMap((mapping): { mapping: Mapping; cycle: Cycle }[] => {
        const own = judge.cycleOf(mapping);
        return own && own.period < bound ? [{ mapping, cycle: own }] : [];
      });
      const overloads = judge.overloadsIn(best);
      const taken = faster
        .sort((a, b) => a.cycle.period - b.cycle.period)
        .find(({ mapping }) => judge.overloadsIn(mapping) <= overloads && judge.passes(mapping));
      if (!taken) continue;
      best = taken.mapping;
      cycle = taken.cycle;
    }
  }
  return best;
}

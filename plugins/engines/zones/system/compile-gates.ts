// Compiles gates to actions. A gate that is excited and then disabled has a hazard.
import { type Bit, constant, type Formula, type Gate, nextValue, not, substitute, support } from 'rubato-eda/model';
import { allOf, bitIs, type Condition, compileFormula } from './condition.ts';
import { append, type Effect, type Fault, type System } from './system.ts';

export interface Wiring {
  readonly bits: ReadonlyMap<string, number>;
  /** The gates that have no bit, since their readers see their functions at once. */
  readonly inlined: ReadonlyMap<string, Gate>;
}

function inline(formula: Formula, wiring: Wiring): Formula {
  return substitute(formula, (name) => {
    const gate = wiring.inlined.get(name);
    return gate && inline(nextValue(gate, name), wiring);
  });
}

export function conditionOf(formula: Formula, wiring: Wiring): Condition {
  return compileFormula(inline(formula, wiring), (name) => wiring.bits.get(name));
}

export function bitNamed({ bits }: Wiring, name: string): number {
  const bit = bits.get(name);
  if (bit === undefined) throw new Error(`${name} has no bit`);
  return bit;
}

function gateFault({ output, origin }: Gate, kind: Fault['kind'], message: string): Fault {
  return { kind, subject: output, message, ...(origin && { origin }) };
}

/** When a gate is driven to a value. With a short ruled out, each half of a generalized C-element acts alone. */
function driveOf(gate: Gate, value: Bit): Formula {
  if ('function' in gate) return value ? gate.function : not(gate.function);
  return value ? gate.set : gate.reset;
}

/** The control of a WAIT is what keeps it high once it has risen. */
function controlOf(gate: Gate): Formula {
  return substitute(nextValue(gate, gate.output), (name) => (name === gate.output ? constant(1) : undefined));
}

/**
 * A real WAIT may still answer after its level has gone. The circuit cannot tell that from a longer pulse only if the level
 * comes from outside, and nothing but WAITs reads it.
 */
function isShielded(wait: Gate, gates: readonly Gate[], wiring: Wiring): boolean {
  const netsRead = (gate: Gate): string[] => support(inline(nextValue(gate, gate.output), wiring));
  const control = support(inline(controlOf(wait), wiring));
  const sensed = netsRead(wait).filter((net) => net !== wait.output && !control.includes(net));
  return !gates.some(
    (gate) => sensed.includes(gate.output) || (!gate.wait && netsRead(gate).some((net) => sensed.includes(net))),
  );
}

/** Each gate becomes a rise and a fall. Those that `mayGlitch` lose an excitation in silence. */
export function addGates(
  system: System,
  gates: readonly Gate[],
  wiring: Wiring,
  mayGlitch: (gate: Gate) => boolean,
): void {
  const grants = new Map<string, number[]>();
  for (const { mutex, output } of gates) if (mutex !== undefined) append(grants, mutex, bitNamed(wiring, output));
  for (const gate of gates) {
    const { output, mutex } = gate;
    const wire = bitNamed(wiring, output);
    const rivals = (mutex === undefined ? [] : (grants.get(mutex) ?? [])).filter((bit) => bit !== wire);
    if (!('function' in gate)) {
      const when = allOf([conditionOf(gate.set, wiring), conditionOf(gate.reset, wiring)]);
      system.forbidden.push({ when, fault: gateFault(gate, 'short', `Set and reset of ${output} are both on.`) });
    }
    if (gate.wait && !mayGlitch(gate)) {
      // It may have decided already, whatever the level does now.
      const when = allOf([bitIs(wire, 0), conditionOf(controlOf(gate), wiring)]);
      const fault = gateFault(gate, 'hazard', `Hazard on ${output}: its control goes before it has answered.`);
      system.commitments.push({ when, wire, fault });
    }
    for (const edge of ['rise', 'fall'] as const) {
      const from: Bit = edge === 'rise' ? 0 : 1;
      const to: Bit = edge === 'rise' ? 1 : 0;
      const drive = driveOf(gate, to);
      const cofactor = substitute(inline(drive, wiring), (name) => (name === output ? constant(from) : undefined));
      const condition = allOf([bitIs(wire, from), conditionOf(cofactor, wiring)]);
      const effect: Effect = { name: output + (to ? '+' : '-'), flips: { wire, to }, clears: [], sets: [], checks: [] };
      const delay = gate.instant ? ([0, 0] as const) : gate[edge];
      const [lower, upper] = delay.map(system.scale.toTicks);
      system.actions.push({ condition, effect, lower, upper, role: 'circuit' });
      system.activities.push({ owner: { gate: output, edge }, effect, parts: [{ active: condition, delay }] });
      if (mayGlitch(gate)) continue;
      const fault = gateFault(gate, 'hazard', `Hazard on ${output}: it is about to ${edge}, and is then disabled.`);
      const excuse =
        to && gate.wait && isShielded(gate, gates, wiring) ? conditionOf(controlOf(gate), wiring) : undefined;
      system.commitments.push({ when: condition, wire, fault, rivals: to ? rivals : [], excuse });
    }
  }
}

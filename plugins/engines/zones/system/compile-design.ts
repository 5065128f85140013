/**
 * Closes a design with its specification into one system. The specification makes the inputs and follows the outputs,
 * as the mirror does in trace theory, and each thing to be checked becomes a condition on the bits.
 *
 * Invariant: the checks only watch, so they take no run away from the circuit or its environment.
 */
import {
  type Bit,
  type Design,
  edgesNamed,
  type Logic,
  type Net,
  not,
  obligationsOf,
  type Separation,
  timeScale,
  type VerifyOptions,
} from 'rubato-eda/model';
import { addGates, bitNamed, conditionOf, type Wiring } from './compile-gates.ts';
import { addNet, type CompiledNet, delaysOf, type Part } from './compile-net.ts';
import { allOf, anyOf, bitIs, negate } from './condition.ts';
import { silentCauses } from './silent-steps.ts';
import { append, type Effect, type Fault, type GuardedEffect, type Listener, System } from './system.ts';
import { watchEarly, watchLate } from './timers.ts';

/** A transition of the specification in a closed system. */
export interface SpecTransition extends GuardedEffect {
  readonly name: string;
  /** Set if the circuit is to fire it. */
  readonly owed?: { readonly wire: number; readonly fault: Fault };
}

export interface ClosedSystem {
  readonly system: System;
  readonly specTransitions: readonly SpecTransition[];
  /** The wires of the modules' internal signals, which are no nets of the design. */
  readonly insideModules: ReadonlySet<number>;
}

function withAssumptions({ spec, netlist }: Design): Net {
  const assumed = new Map(netlist?.environment.map(({ transition, delay }) => [transition, delay]));
  const transitions = spec.transitions.map((transition) => {
    const delay = assumed.get(transition.name);
    return delay
      ? { ...transition, rules: transition.rules.map((rule) => (rule.check ? rule : { ...rule, delay })) }
      : transition;
  });
  return { ...spec, transitions };
}

/**
 * Adds a net, and gives for each of its signals how the net follows its edges. Where the bounds of those edges are
 * checked, so are the bounds of the silent steps that they take along.
 */
function addListeningNet(
  system: System,
  part: Part,
  who: string,
  isSilent: (signal: number) => boolean,
): CompiledNet & { listenerOf: (signal: number) => Listener } {
  const { net, follows = [], checksBounds } = part;
  const causesOf = silentCauses(net, isSilent);
  const compiled = addNet(system, { ...part, takenAlong: new Set(checksBounds ? [...follows].flatMap(causesOf) : []) });
  const bySignal = new Map<number, number[]>();
  for (const index of compiled.steps.keys()) append(bySignal, net.transitions[index].signal, index);
  const stepsOf = (indices: readonly number[] = []): GuardedEffect[] =>
    indices.flatMap((index) => compiled.steps.get(index) ?? []);
  const listenerOf = (signal: number): Listener => {
    const { name, origin } = net.signals[signal];
    const refusal = (edge: string): Fault => ({
      kind: 'unexpected-output',
      subject: name,
      message: `${name}${edge} happens when ${who} does not expect it.`,
      ...(origin && { origin }),
    });
    const options = stepsOf(bySignal.get(signal));
    const silent = stepsOf(causesOf(signal));
    return { options, silent, refusals: [refusal('-'), refusal('+')] };
  };
  return { ...compiled, listenerOf };
}

function addSeparation(system: System, wiring: Wiring, { from, to, within }: Separation): void {
  const seen = system.addBit();
  const awaited = system.addBit();
  const ticks = [system.scale.toTicks(within[0]), system.scale.toTicks(within[1])] as const;
  const arc = (place: number) => [{ place, active: bitIs(place, 1), ticks }];
  const early: Fault = { kind: 'too-early', subject: to, message: `${to} comes less than ${within[0]} after ${from}.` };
  const late: Fault = { kind: 'too-late', subject: to, message: `${to} does not come within ${within[1]} of ${from}.` };
  const checks = watchEarly(system, arc(seen), early).map(({ when }) => ({
    when: allOf([when, bitIs(seen, 1)]),
    fault: early,
  }));
  watchLate(system, arc(awaited), late);
  const observe = (edge: string, effect: Effect): void => {
    const wire = bitNamed(wiring, edge.slice(0, -1));
    const before: Bit = edge.endsWith('+') ? 0 : 1;
    const options = [
      { condition: bitIs(wire, before), effect },
      { condition: negate(bitIs(wire, before)), effect: { clears: [], sets: [], checks: [] } },
    ];
    append(system.listeners, wire, { options, silent: [], refusals: [early, early] });
  };
  const marks = [...(within[0] > 0 ? [seen] : []), ...(within[1] < Infinity ? [awaited] : [])];
  for (const edge of edgesNamed(to)) observe(edge, { clears: [awaited], sets: [], checks });
  for (const edge of edgesNamed(from)) observe(edge, { clears: marks, sets: marks, checks: [] });
}

function addObligations(system: System, wiring: Wiring, logic: Logic, listenerOf: (wire: number) => Listener): void {
  for (const equation of logic.equations) {
    const wire = bitNamed(wiring, equation.signal);
    const listener = listenerOf(wire);
    for (const { rule, formula, kind, message } of obligationsOf(equation, logic.style)) {
      const when = conditionOf(formula, wiring);
      const fault = { kind, subject: equation.signal, message };
      if (rule === 'lasts') system.commitments.push({ when, wire, fault });
      else if (rule === 'never') system.forbidden.push({ when, fault });
      else if (rule === 'drives') {
        const idle = conditionOf(not(formula), wiring);
        for (const { condition } of listener.options) system.forbidden.push({ when: allOf([condition, idle]), fault });
      } else if (listener.silent.length > 0) system.forbidden.push({ when, fault, unless: listener });
      else
        system.forbidden.push({
          when: allOf([when, negate(anyOf(listener.options.map(({ condition }) => condition)))]),
          fault,
        });
    }
  }
}

/** A design whose wiring has been checked, closed with its specification. */
export function compileDesign(design: Design, options: VerifyOptions): ClosedSystem {
  const { netlist, modules = [], logic } = design;
  const { separations = [] } = options;
  const spec = withAssumptions(design);
  const all = netlist?.gates ?? [];
  const bounds = [...all.flatMap(({ rise, fall }) => [rise, fall]), ...separations.map(({ within }) => within)];
  const system = new System(timeScale([...[spec, ...modules].flatMap(delaysOf), ...bounds.flat()]));

  const bits = new Map<string, number>();
  const wireOf = (name: string, initial: Bit): number => {
    const bit = bits.get(name) ?? system.addWire(name, initial);
    bits.set(name, bit);
    return bit;
  };
  const specWires = spec.signals.map(({ name, initial }) => wireOf(name, initial));
  const moduleWires = modules.map((module) =>
    module.signals.map(({ name, kind, initial }) =>
      kind === 'internal' ? system.addWire(name, initial) : wireOf(name, initial),
    ),
  );
  const ports = new Set(bits.keys());
  const observed = new Set(
    separations.flatMap(({ from, to }) => [from, to].flatMap(edgesNamed).map((edge) => edge.slice(0, -1))),
  );
  const hidden = all.filter(({ instant, output }) => instant && !ports.has(output));
  const wiring: Wiring = { bits, inlined: new Map(hidden.map((gate) => [gate.output, gate])) };
  const gates = all.filter(({ output }) => !wiring.inlined.has(output) || observed.has(output));
  for (const { output, initial } of gates) wireOf(output, initial);

  const outputs = modules.flatMap(({ signals }) => signals.filter(({ kind }) => kind === 'output'));
  const driven = new Set([...gates.map(({ output }) => output), ...outputs.map(({ name }) => name)]);
  const equated = new Set(logic?.equations.map(({ signal }) => signal));
  const follows = new Set(specWires.filter((signal) => driven.has(spec.signals[signal].name)));
  const unseen = (signal: number): boolean => {
    const { kind, name } = spec.signals[signal] ?? { kind: 'internal' };
    return kind === 'internal' && !follows.has(signal) && !equated.has(name);
  };
  const compiled = addListeningNet(
    system,
    { net: spec, wires: specWires, side: 'environment', follows, checksBounds: options.outputBounds },
    'the specification',
    unseen,
  );
  for (const signal of follows) append(system.listeners, signal, compiled.listenerOf(signal));

  modules.forEach((net, index) => {
    const wires = moduleWires[index];
    const inputs = new Set([...wires.keys()].filter((signal) => net.signals[signal].kind === 'input'));
    const { listenerOf } = addListeningNet(
      system,
      { net, wires, side: 'circuit', follows: inputs, checksBounds: true },
      `the module ${net.name}`,
      (signal) => (net.signals[signal]?.kind ?? 'internal') === 'internal',
    );
    for (const signal of inputs) append(system.listeners, wires[signal], listenerOf(signal));
  });
  addGates(
    system,
    gates,
    wiring,
    ({ output }) => wiring.inlined.has(output) || (options.glitches === 'outputs' && !ports.has(output)),
  );
  for (const separation of separations) addSeparation(system, wiring, separation);
  if (logic) addObligations(system, wiring, logic, compiled.listenerOf);

  const specTransitions = [...compiled.steps].map(([index, step]): SpecTransition => {
    const { name, signal, origin } = spec.transitions[index];
    if (!follows.has(signal)) return { ...step, name };
    const message = `The specification waits for ${name}, which never comes.`;
    const fault: Fault = {
      kind: 'missing-output',
      subject: spec.signals[signal].name,
      message,
      ...(origin && { origin }),
    };
    return { ...step, name, owed: { wire: signal, fault } };
  });
  const nets = new Set(bits.values());
  return { system, specTransitions, insideModules: new Set(moduleWires.flat().filter((wire) => !nets.has(wire))) };
}

import {
  type Net,
  type Netlist,
  nameSupply,
  nextValue,
  not,
  type Place,
  type Signal,
  type Transition,
  variable,
  xor,
} from 'rubato-eda/model';

/**
 * A netlist and its environment as one net. Each gate is a loop of two guarded transitions. The specification
 * keeps a copy of each signal that a gate drives, and follows the gate at once.
 */
export function closedNet(spec: Net, { gates, environment }: Netlist): Net {
  const driven = new Set(gates.map(({ output }) => output));
  const fresh = nameSupply([...driven, ...spec.signals.map(({ name }) => name)]);
  const assumed = new Map(environment.map(({ transition, delay }) => [transition, delay]));
  const signals: Signal[] = spec.signals.map((signal) =>
    driven.has(signal.name) ? { ...signal, name: fresh(`${signal.name}.seen`), kind: 'input' } : signal,
  );
  const places: Place[] = [...spec.places];
  const transitions = spec.transitions.map((transition): Transition => {
    const { name = '' } = spec.signals[transition.signal] ?? {};
    const delay = assumed.get(transition.name);
    if (!driven.has(name))
      return delay ? { ...transition, rules: transition.rules.map((rule) => ({ ...rule, delay })) } : transition;
    const guard = xor([variable(name), variable(signals[transition.signal].name)]);
    return {
      ...transition,
      name: `(${transition.name})`,
      rules: transition.rules.map(({ place, check }) => ({ place, check, delay: [0, 0], guard, disabling: true })),
    };
  });
  for (const gate of gates) {
    const { output, initial, instant, origin } = gate;
    const signal = signals.length;
    signals.push({ name: output, kind: 'input', initial });
    const low = places.length;
    places.push({ name: `${output}=0`, marked: !initial }, { name: `${output}=1`, marked: !!initial });
    const next = nextValue(gate, output);
    transitions.push(
      {
        name: `${output}+`,
        signal,
        edge: '+',
        origin,
        post: [low + 1],
        rules: [{ place: low, delay: instant ? [0, 0] : gate.rise, guard: next, disabling: true }],
      },
      {
        name: `${output}-`,
        signal,
        edge: '-',
        origin,
        post: [low],
        rules: [{ place: low + 1, delay: instant ? [0, 0] : gate.fall, guard: not(next), disabling: true }],
      },
    );
  }
  return { name: spec.name, signals, places, transitions };
}

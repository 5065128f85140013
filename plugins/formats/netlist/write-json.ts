import { formatFormula, type Gate, type Netlist } from 'rubato-eda/model';

function describeGate(gate: Gate): object {
  const { output, cell, initial, rise, fall, corners, mutex, instant, wire, instance, module, pins } = gate;
  const behaviour =
    'function' in gate
      ? { function: formatFormula(gate.function) }
      : { set: formatFormula(gate.set), reset: formatFormula(gate.reset) };
  const connections = pins && Object.fromEntries(pins);
  return {
    output,
    cell,
    ...behaviour,
    initial,
    rise,
    fall,
    corners,
    mutex,
    wait: gate.wait,
    instant,
    wire,
    instance,
    module,
    pins: connections,
  };
}

/** One gate or assumption to a line. JSON writes an infinite bound as null, as the format wants. */
export function writeNetlistJson({ name, inputs, outputs, gates, environment, reset, corners }: Netlist): string {
  const json = (value: unknown): string => JSON.stringify(value);
  const block = (lines: readonly string[]): string => (lines.length ? `\n    ${lines.join(',\n    ')}\n  ` : '');
  return `{
  "format": 1,
  "name": ${json(name)},
  "inputs": ${json(inputs)},
  "outputs": ${json(outputs)},${reset ? `\n  "reset": ${json(reset)},` : ''}${corners ? `\n  "corners": ${json(corners)},` : ''}
  "gates": [${block(gates.map((gate) => json(describeGate(gate))))}],
  "environment": {${block(environment.map(({ transition, delay }) => `${json(transition)}: ${json(delay)}`))}}
}
`;
}

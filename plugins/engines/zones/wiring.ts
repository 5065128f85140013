// The checks that need no search: one driver for each net, initial values that agree, and no loop without delay.
import {
  type Design,
  edgesNamed,
  type Finding,
  type Formula,
  type Gate,
  type Net,
  nextValue,
  type Origin,
  type Separation,
  support,
} from 'rubato-eda/model';
import { assumptionFindings } from './assumptions.ts';

interface Driver {
  readonly name: string;
  readonly initial: number;
  readonly origin?: Origin;
}

const ports = (net: Net, kind: string): Net['signals'] => net.signals.filter((signal) => signal.kind === kind);

function inputsOf(gate: Gate): string[] {
  return 'function' in gate ? support(gate.function) : [...support(gate.set), ...support(gate.reset)];
}

export function readsInverted(formula: Formula, name: string, inverted = false): boolean {
  if (formula.op === 'not') return readsInverted(formula.arg, name, !inverted);
  if (formula.op === 'xor') return support(formula).includes(name);
  if (formula.op === 'var' || formula.op === 'const') return inverted && support(formula).includes(name);
  return formula.args.some((arg) => readsInverted(arg, name, inverted));
}

/**
 * Gates with no delay that lie on a loop of such gates, or behind one. The loop could switch for ever in one instant,
 * and with time standing still no fault would show. A gate may hold its own value, unless it is part of its readers.
 */
function instantLoops(gates: readonly Gate[]): Gate[] {
  const timeless = gates.filter(({ instant, rise, fall }) => instant || rise[1] + fall[1] === 0);
  const open = new Map(timeless.map((gate) => [gate.output, gate]));
  for (let before = -1; before !== open.size; ) {
    before = open.size;
    for (const [name, gate] of open) {
      const next = nextValue(gate, name);
      const loops = (input: string): boolean =>
        input === name ? gate.instant || readsInverted(next, name) : open.has(input);
      if (!support(next).some(loops)) open.delete(name);
    }
  }
  return [...open.values()];
}

function interfaceFindings(
  { spec, netlist, modules = [], logic }: Design,
  separations: readonly Separation[],
): Finding[] {
  const gates = netlist?.gates ?? [];
  const findings: Finding[] = [];
  const refuse = (subject: string, message: string, origin?: Origin): void => {
    findings.push({ kind: 'interface', subject, message, ...(origin && { origin }) });
  };
  const equated = new Set(logic?.equations.map(({ signal }) => signal));
  const drivers = new Map<string, Driver>();
  for (const driver of [
    ...spec.signals.filter(({ name, kind }) => kind === 'input' || equated.has(name)),
    ...gates.map(({ output, initial, origin }) => ({ name: output, initial, origin })),
    ...modules.flatMap((module) => ports(module, 'output')),
  ]) {
    if (drivers.has(driver.name)) refuse(driver.name, `${driver.name} has more than one driver.`, driver.origin);
    drivers.set(driver.name, driver);
  }

  const moving = new Set(spec.transitions.map(({ signal }) => spec.signals[signal]));
  const constant = new Set(ports(spec, 'output').flatMap((signal) => (moving.has(signal) ? [] : signal.name)));
  const need = (name: string, why: string, origin?: Origin): void => {
    if (!drivers.has(name) && !constant.has(name)) refuse(name, `Nothing drives ${name}, ${why}.`, origin);
  };
  const read = modules.flatMap((module) => ports(module, 'input'));
  for (const { name, origin } of ports(spec, 'output')) need(name, 'an output of the specification', origin);
  for (const { name, origin } of read) need(name, 'an input of a module', origin);
  for (const gate of gates)
    for (const name of inputsOf(gate)) need(name, `which the gate ${gate.output} reads`, gate.origin);
  for (const equation of logic?.equations ?? []) {
    const cubes = equation.form === 'set-reset' ? [...equation.set, ...equation.reset] : equation.cover;
    for (const { signal } of [equation, ...cubes.flat()])
      need(signal, `which the equation of ${equation.signal} names`);
  }
  for (const edge of separations.flatMap(({ from, to }) => [from, to].flatMap(edgesNamed))) {
    if (/[+-]$/.test(edge)) need(edge.slice(0, -1), 'which a separation names');
    else refuse(edge, `A separation names ${edge}, which is no edge such as req+ or req-.`);
  }
  for (const { name, initial } of [...spec.signals, ...read]) {
    const driver = drivers.get(name);
    if (driver && driver.initial !== initial) {
      refuse(name, `${name} starts at ${driver.initial}, but is expected to start at ${initial}.`, driver.origin);
    }
  }
  for (const { output, origin } of instantLoops(gates))
    refuse(output, `${output} depends on a loop with no delay.`, origin);
  return findings;
}

/** What is wrong with a design before anything fires. */
export function checkWiring(design: Design, separations: readonly Separation[]): Finding[] {
  const findings = [...interfaceFindings(design, separations), ...assumptionFindings(design)];
  return [...new Map(findings.map((finding) => [`${finding.kind} ${finding.subject}`, finding])).values()];
}

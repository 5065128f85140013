import { type Diagnostic, InputError } from '../flow/diagnostic.ts';
import {
  type Bit,
  constant,
  type Gate,
  type Net,
  type Netlist,
  namesRead,
  nextValue,
  rewire,
  substitute,
  variable,
  verilogName,
} from '../model/index.ts';
import type { GateDraft, ReadNetlist } from './formats.ts';

/** Gives a net the name of the signal that it stands for: `d[0]` is `d__0`, and Verilog's escapes are undone. */
function signalNamer(spec: Net, used: ReadonlySet<string>): (name: string) => string {
  const spellings = new Map<string, string>();
  for (const { name } of spec.signals.filter((signal) => !used.has(signal.name))) {
    for (const other of [verilogName(name), name.replace(/__(\d+)$/, '[$1]'), name.replace(/\[(\d+)\]$/, '__$1')])
      spellings.set(other, name);
  }
  return (name) => spellings.get(name) ?? name;
}

/** Values for the nets that have none: what their inputs force, or else what leaves the fewest gates excited. */
function settle(gates: readonly GateDraft[], known: Map<string, Bit>): GateDraft[] {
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
    const [settled, excited] = [[] as string[], new Set<GateDraft>()];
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

/** A netlist as it was read, with its nets matched to the specification and every initial value settled. */
export function completeNetlist(read: ReadNetlist, spec: Net): { netlist: Netlist; diagnostics: Diagnostic[] } {
  const nameOf = signalNamer(
    spec,
    new Set([...(read.inputs ?? []), ...read.gates.flatMap((gate) => [gate.output, ...namesRead(gate)])]),
  );
  const drafts = read.gates.map(
    (gate): GateDraft => ({
      ...gate,
      ...rewire(gate, (name) => variable(nameOf(name))),
      output: nameOf(gate.output),
      ...(gate.pins && { pins: gate.pins.map(([pin, net]) => [pin, nameOf(net)]) }),
    }),
  );
  const known = new Map(spec.signals.map(({ name, initial }) => [name, initial]));
  for (const [name, value] of read.inputValues ?? []) {
    if (known.get(nameOf(name)) !== 1 - value) continue;
    const message = `the netlist's initial state has the input ${name} at ${value}, and the specification has it at ${1 - value}`;
    throw new InputError({
      code: 'netlist.initial-state',
      message,
      file: drafts[0]?.origin?.file,
      hint: 'Correct one of the two.',
    });
  }
  for (const { output, initial } of drafts) if (initial !== undefined) known.set(output, initial);
  const guessed = settle(drafts, known).map(
    ({ output, origin }): Diagnostic => ({
      severity: 'warning',
      code: 'netlist.initial-state',
      message: `nothing settles the initial value of ${output}; it is taken as 0`,
      hint: 'State it under the comment "signal values at the initial state:".',
      ...origin,
    }),
  );
  const ports = (kind: string): string[] => spec.signals.flatMap((signal) => (signal.kind === kind ? signal.name : []));
  const transitions = new Map(
    spec.transitions.flatMap(({ name }) =>
      [verilogName(name), name.replace(/\/0$/, ''), `${name}/0`, name].map((each) => [each, name]),
    ),
  );
  const netlist: Netlist = {
    name: read.name,
    inputs: ports('input'),
    outputs: ports('output'),
    gates: drafts.map((gate): Gate => ({ ...gate, initial: known.get(gate.output) ?? 0 })),
    environment: read.environment.map(({ transition, delay }) => ({
      transition: transitions.get(transition) ?? transition,
      delay,
    })),
    ...(read.reset && { reset: read.reset }),
    ...(read.instances && {
      instances: read.instances.map(({ path, ports: own }) => ({
        path,
        ports: own.map(([port, net]) => [port, nameOf(net)]),
      })),
    }),
  };
  return { netlist, diagnostics: [...read.diagnostics, ...guessed.slice(0, 20)] };
}

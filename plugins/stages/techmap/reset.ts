import {
  and,
  type Behaviour,
  type Bit,
  constant,
  type Formula,
  type Gate,
  type Netlist,
  namesRead,
  nextValue,
  not,
  or,
  type Signal,
  type Subject,
  substitute,
  support,
  TruthTables,
  variable,
} from 'rubato-eda/model';

type Reset = NonNullable<Netlist['reset']>;

function forcedValue(behaviour: Behaviour, output: string, known: ReadonlyMap<string, Bit>): Bit | undefined {
  return decided(nextValue(behaviour, output), known);
}

/** Gives a reset to as few signals as it takes for the inputs to settle all the others. */
export function withReset(subject: Subject, { net: name, active }: Reset): Subject['forms'] {
  const { signals } = subject.net;
  const initial = new Map(signals.map((signal) => [signal.name, signal.initial]));
  const known = new Map(signals.flatMap((signal) => (signal.kind === 'input' ? [[signal.name, signal.initial]] : [])));
  const pressed = active ? variable(name) : not(variable(name));
  const done = new Map<string, readonly Behaviour[]>();
  for (let open = subject.forms; open.length > 0; open = open.filter(({ signal }) => !done.has(signal))) {
    const settling = ({ signal, forms }: Subject['forms'][number]) =>
      forms.filter(
        (form) =>
          forcedValue(form, signal, known) === initial.get(signal) &&
          ('function' in form || [form.set, form.reset].every((half) => decided(half, known) !== undefined)),
      );
    const free = open.find((each) => settling(each)[0] === each.forms[0]);
    const holding = open.find(({ signal, forms: [form] }) => 'set' in form || namesRead(form).includes(signal));
    const { signal, forms } = free ?? holding ?? open[0];
    const [on, off] = [(part: Formula) => or([part, pressed]), (part: Formula) => and([part, not(pressed)])];
    const [up, down] = initial.get(signal) ? [on, off] : [off, on];
    done.set(
      signal,
      free
        ? settling(free)
        : forms.map((form) =>
            'set' in form ? { set: up(form.set), reset: down(form.reset) } : { function: up(form.function) },
          ),
    );
    known.set(signal, initial.get(signal) ?? 0);
  }
  return subject.forms.map(({ signal }) => ({ signal, forms: done.get(signal) ?? [] }));
}

/** The value of a formula if the known nets decide it. */
function decided(formula: Formula, known: ReadonlyMap<string, Bit>): Bit | undefined {
  const rest = substitute(formula, (name) => (known.has(name) ? constant(known.get(name) ?? 0) : undefined));
  const tables = new TruthTables(support(rest));
  const table = tables.of(rest);
  return table === 0n ? 0 : table === tables.one ? 1 : undefined;
}

/**
 * The nets that the reset does not bring to their initial values from any state, with the inputs at theirs. This is
 * Eichelberger's ternary simulation: hold the reset, let it be unknown, and release it. No signal may move meanwhile.
 */
export function unresetNets({ gates: all }: Netlist, signals: readonly Signal[], { net, active }: Reset): string[] {
  const gates = all.filter(({ output }) => output !== net);
  const inputs = signals.flatMap(({ name, kind, initial }) => (kind === 'input' ? [[name, initial] as const] : []));
  const initial = new Map([...inputs, ...all.map((gate) => [gate.output, gate.initial] as const)]);
  const known = new Map([...inputs, [net, active]]);
  const next = (gate: Gate, values = known): Bit | undefined => decided(nextValue(gate, gate.output), values);
  const untilStable = (step: (gate: Gate) => void): void => {
    for (let before = -1; before !== known.size; ) {
      before = known.size;
      for (const gate of gates) step(gate);
    }
  };
  const settle = (gate: Gate): void => {
    const value = known.get(gate.output) ?? next(gate);
    if (value !== undefined) known.set(gate.output, value);
  };
  untilStable(settle);
  const shorts = (gate: Gate): boolean => 'set' in gate && decided(and([gate.set, gate.reset]), known) !== 0;
  const wrong = gates.filter((gate) => !known.has(gate.output) || shorts(gate));

  // A gate that the initial state excites is meant to move once it is released.
  const resting = new Set(gates.filter((gate) => next(gate, initial) === gate.initial));
  known.delete(net);
  untilStable((gate) => resting.has(gate) && next(gate) !== known.get(gate.output) && known.delete(gate.output));
  const names = new Set(signals.map(({ name }) => name));
  wrong.push(...gates.filter(({ output }) => names.has(output) && !known.has(output)));

  known.set(net, active ? 0 : 1);
  untilStable(settle);
  wrong.push(...gates.filter((gate) => known.get(gate.output) !== gate.initial));
  return [...new Set(wrong.map(({ output }) => output))];
}

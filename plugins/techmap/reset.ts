import {
  and,
  type Behaviour,
  type Bit,
  constant,
  type Netlist,
  namesRead,
  nextValue,
  not,
  or,
  type Subject,
  substitute,
  support,
  TruthTables,
  variable,
} from 'rubato-eda/model';

type Reset = NonNullable<Netlist['reset']>;

function forcedValue(behaviour: Behaviour, output: string, known: ReadonlyMap<string, Bit>): Bit | undefined {
  const next = substitute(nextValue(behaviour, output), (name) =>
    known.has(name) ? constant(known.get(name) ?? 0) : undefined,
  );
  return next.op === 'const' ? next.value : undefined;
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
      forms.filter((form) => forcedValue(form, signal, known) === initial.get(signal));
    const free = open.find((each) => settling(each)[0] === each.forms[0]);
    const holding = open.find(({ signal, forms: [form] }) => 'set' in form || namesRead(form).includes(signal));
    const { signal, forms } = free ?? holding ?? open[0];
    const [on, off] = [
      (part: ReturnType<typeof not>) => or([part, pressed]),
      (part: ReturnType<typeof not>) => and([part, not(pressed)]),
    ];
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

/** The nets that a held reset does not bring to their initial values, from any state, with the inputs at theirs. */
export function unresetNets({ gates }: Netlist, inputs: ReadonlyMap<string, Bit>, { net, active }: Reset): string[] {
  const known = new Map([...inputs, [net, active]]);
  for (let before = 0; before < known.size; ) {
    before = known.size;
    for (const gate of gates.filter(({ output }) => !known.has(output))) {
      const next = substitute(nextValue(gate, gate.output), (name) =>
        known.has(name) ? constant(known.get(name) ?? 0) : undefined,
      );
      const tables = new TruthTables(support(next));
      const table = tables.of(next);
      if (table === 0n || table === tables.one) known.set(gate.output, table === 0n ? 0 : 1);
    }
  }
  const shorts = (gate: Behaviour): boolean =>
    'set' in gate && forcedValue({ function: and([gate.set, gate.reset]) }, '', known) !== 0;
  return gates
    .filter((gate) => gate.output !== net && (known.get(gate.output) !== gate.initial || shorts(gate)))
    .map(({ output }) => output);
}

// Adds a reset input to as few signals as it takes for the inputs to settle all the others. It is greedy: a signal that
// the known ones settle needs no reset, and when there is none such, a state-holding one is given the reset.
// Invariant: while the reset is held and the inputs are at their initial values, each known signal goes to its own.
import {
  and,
  type Behaviour,
  type Bit,
  decidedValue,
  type Formula,
  type Netlist,
  namesRead,
  nextValue,
  not,
  or,
  type Subject,
  variable,
} from 'rubato-eda/model';

type SignalForms = Subject['forms'][number];

/** Whether the known nets force a form to a value. Both halves must be decided, or they might fight. */
function isForcedTo(value: Bit, signal: string, form: Behaviour, known: ReadonlyMap<string, Bit>): boolean {
  if (decidedValue(nextValue(form, signal), known) !== value) return false;
  return 'function' in form || [form.set, form.reset].every((half) => decidedValue(half, known) !== undefined);
}

function forcedTo(value: Bit, form: Behaviour, held: Formula): Behaviour {
  const force = (to: Bit, part: Formula): Formula => (to ? or([part, held]) : and([part, not(held)]));
  if ('function' in form) return { function: force(value, form.function) };
  return { set: force(value, form.set), reset: force(value ? 0 : 1, form.reset) };
}

const holdsState = ({ signal, forms: [form] }: SignalForms): boolean =>
  'set' in form || namesRead(form).includes(signal);

export function withReset(subject: Subject, { net, active }: NonNullable<Netlist['reset']>): Subject['forms'] {
  const { signals } = subject.net;
  const initialValues = new Map(signals.map(({ name, initial }) => [name, initial]));
  const initialOf = (signal: string): Bit => initialValues.get(signal) ?? 0;
  const known = new Map(signals.filter(({ kind }) => kind === 'input').map(({ name, initial }) => [name, initial]));
  const held = active ? variable(net) : not(variable(net));
  const settledForms = ({ signal, forms }: SignalForms): Behaviour[] =>
    forms.filter((form) => isForcedTo(initialOf(signal), signal, form, known));

  const nextOf = (open: readonly SignalForms[]): SignalForms => {
    // The first form is the cheapest, so a signal counts as settled only if that one is.
    const settled = open.find((each) => settledForms(each)[0] === each.forms[0]);
    if (settled) return { signal: settled.signal, forms: settledForms(settled) };
    const { signal, forms } = open.find(holdsState) ?? open[0];
    return { signal, forms: forms.map((form) => forcedTo(initialOf(signal), form, held)) };
  };

  const done = new Map<string, readonly Behaviour[]>();
  let open = subject.forms;
  while (open.length > 0) {
    const { signal, forms } = nextOf(open);
    done.set(signal, forms);
    known.set(signal, initialOf(signal));
    open = open.filter((each) => each.signal !== signal);
  }
  return subject.forms.map(({ signal }) => ({ signal, forms: done.get(signal) ?? [] }));
}

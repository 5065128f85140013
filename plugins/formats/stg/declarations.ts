// The directives of a .g file that declare its signals and dummies.
import { type Locator, suggest } from 'rubato-eda';
import type { Bit, Signal } from 'rubato-eda/model';
import { reservedPart, splitNodeName } from './names.ts';
import { type Directive, type Span, wordsOf } from './statements.ts';

export interface Declarations {
  /** Inputs, then outputs, then internal signals. One whose value is not stated has 0 for now. */
  readonly signals: readonly Signal[];
  readonly signalIndex: ReadonlyMap<string, number>;
  readonly dummies: ReadonlySet<string>;
  /** The signals without a stated initial value, each with the offset of its declaration. */
  readonly unstated: ReadonlyMap<number, number>;
}

const KINDS = new Map<string, Signal['kind'] | 'dummy'>([
  ['inputs', 'input'],
  ['outputs', 'output'],
  ['internal', 'internal'],
  ['dummy', 'dummy'],
]);

export function checkName({ text, at }: Span, kind: 'signal' | 'node', locator: Locator): void {
  const part = reservedPart(text, kind);
  if (part === undefined) return;
  const message = `${JSON.stringify(part)} cannot stand in the name ${JSON.stringify(text)}`;
  throw locator.error(
    at + text.indexOf(part),
    'stg.bad-name',
    message,
    'Choose another name, and part names with blanks. A comment starts with "#".',
  );
}

export function readDeclarations(directives: readonly Directive[], locator: Locator): Declarations {
  const declared = new Map<string, { kind: Signal['kind'] | 'dummy'; at: number }>();
  for (const { keyword, body } of directives) {
    const kind = KINDS.get(keyword);
    if (!kind) continue;
    for (const word of wordsOf(body, /[^\s,]+/g)) {
      checkName(word, kind === 'dummy' ? 'node' : 'signal', locator);
      const earlier = declared.get(word.text);
      if (!earlier) declared.set(word.text, { kind, at: word.at });
      else if (earlier.kind !== kind) {
        const message = `"${word.text}" is declared as ${kind} here, and as ${earlier.kind} on line ${locator.origin(earlier.at).line}`;
        throw locator.error(word.at, 'stg.redeclared', message, 'Keep one of the declarations.');
      }
    }
  }
  const ordered = (['input', 'output', 'internal'] as const).flatMap((kind) =>
    [...declared].filter(([, entry]) => entry.kind === kind).map(([name, { at }]) => ({ name, kind, at })),
  );
  const signalIndex = new Map(ordered.map(({ name }, index) => [name, index]));
  for (const [name, { kind, at }] of declared) {
    const { base } = splitNodeName(name);
    if (kind !== 'dummy' || !signalIndex.has(base)) continue;
    throw locator.error(at, 'stg.redeclared', `the dummy "${name}" is an edge of the signal "${base}"`, 'Rename it.');
  }
  const stated = readInitialValues(directives, signalIndex, locator);
  return {
    signals: ordered.map(({ name, kind, at }) => ({
      name,
      kind,
      initial: stated.get(name) ?? 0,
      origin: locator.origin(at),
    })),
    signalIndex,
    dummies: new Set([...declared.keys()].filter((name) => !signalIndex.has(name))),
    unstated: new Map(ordered.flatMap(({ name, at }, index) => (stated.has(name) ? [] : [[index, at] as const]))),
  };
}

function readInitialValues(
  directives: readonly Directive[],
  signals: ReadonlyMap<string, number>,
  locator: Locator,
): Map<string, Bit> {
  const values = new Map<string, Bit>();
  const state = (name: string, value: Bit, at: number): void => {
    if (!signals.has(name))
      throw locator.error(at, 'stg.undeclared', `"${name}" is no signal`, suggest(name, signals.keys()));
    if (values.get(name) === 1 - value) {
      throw locator.error(at, 'stg.bad-initial-state', `"${name}" is given both initial values`, 'Keep one of them.');
    }
    values.set(name, value);
  };
  for (const { keyword, at, body } of directives) {
    if (keyword === 'initial') {
      const words = wordsOf(body, /[^\s,]+/g);
      for (const word of words.slice(words[0]?.text.toLowerCase() === 'state' ? 1 : 0)) {
        const low = !signals.has(word.text) && /^[!~]/.test(word.text);
        state(low ? word.text.slice(1) : word.text, low ? 0 : 1, word.at);
      }
    } else if (keyword === 'init_state') {
      const bits = wordsOf(body, /[^\s[\],]/g);
      const hint = 'Give one digit for each signal: the inputs, then the outputs, then the internal ones.';
      const wrong = bits.find(({ text }) => !/[01xX]/.test(text));
      if (wrong) throw locator.error(wrong.at, 'stg.bad-initial-state', `"${wrong.text}" is no initial value`, hint);
      if (bits.length !== signals.size) {
        throw locator.error(
          at,
          'stg.bad-initial-state',
          `there are ${bits.length} initial values for ${signals.size} signals`,
          hint,
        );
      }
      for (const [name, index] of signals) {
        const bit = bits[index];
        if (/[01]/.test(bit.text)) state(name, bit.text === '1' ? 1 : 0, bit.at);
      }
    }
  }
  return values;
}

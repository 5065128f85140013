// The syntax of a timed event-rule structure.
import { type Locator, suggest } from 'rubato-eda';
import {
  type Bounds,
  delayProblem,
  type Formula,
  FormulaError,
  parseFormula,
  type Rule,
  type Signal,
  support,
} from 'rubato-eda/model';

export interface Event {
  readonly name: string;
  /** -1 for a dummy, and for `reset`. */
  readonly signal: number;
  readonly edge: '+' | '-' | '~';
  readonly at: number;
}

export interface EventRule {
  readonly from: Event;
  readonly to: Event;
  readonly marked: boolean;
  readonly timing: Omit<Rule, 'place'>;
}

export interface Structure {
  readonly signals: readonly Signal[];
  readonly rules: readonly EventRule[];
  /** Of events in conflict as causes, one is enough; of those in conflict as effects, one takes the token. */
  readonly joins: ReadonlyMap<Event, ReadonlySet<Event>>;
  readonly choices: ReadonlyMap<Event, ReadonlySet<Event>>;
}

interface Line {
  readonly text: string;
  readonly at: number;
}

const SYNTAX = 'event-rules.syntax';
const NUMBER = String.raw`\d+(?:\.\d*)?|\.\d+`;
const SPREAD = String.raw`U|N\(\s*(${NUMBER})\s*,\s*(${NUMBER})\s*\)|S\(\s*(${NUMBER})\s*\)`;
const TAIL = new RegExp(String.raw`^([01])\s+(${NUMBER}|a)\s+(${NUMBER}|inf|infinity|a)(?:\s+(?:${SPREAD}))?$`, 'i');

const wordsOf = ({ text, at }: Line): Line[] =>
  [...text.matchAll(/\S+/g)].map((match) => ({ text: match[0], at: at + match.index }));
const keyOf = (name: string): string => name.replace(/:\d+$/, '').replace(/\/1$/, '');
const listsOneEdge = (line: Line): boolean =>
  new Set(wordsOf(line).map(({ text }) => text.replace(/\/\d+$/, ''))).size === 1;

function readGuard(text: string, at: number, signals: ReadonlyMap<string, number>, locator: Locator): Formula {
  try {
    const guard = parseFormula(text);
    const unknown = support(guard).find((name) => !signals.has(name) && !name.startsWith('maybe'));
    if (unknown === undefined) return guard;
    throw locator.error(
      at + text.indexOf(unknown),
      'event-rules.undeclared',
      `the guard reads "${unknown}", which is no signal`,
      suggest(unknown, signals.keys()),
    );
  } catch (error) {
    throw error instanceof FormulaError ? locator.error(at + error.offset, SYNTAX, error.message) : error;
  }
}

function readTiming(
  { text, at }: Line,
  signals: ReadonlyMap<string, number>,
  locator: Locator,
): Pick<EventRule, 'marked' | 'timing'> {
  const close = text.startsWith('[') ? text.lastIndexOf(']') : -1;
  const disabling = close > 0 && text[close + 1] === 'd';
  const [, marked, lower, upper, mean, deviation, value] =
    TAIL.exec(text.slice(close + 1 + Number(disabling)).trim()) ?? [];
  if (!marked)
    throw locator.error(
      at,
      SYNTAX,
      'this is no rule',
      'A rule reads: from to [guard] marked lower upper. Check the counts of the header too.',
    );
  if ([lower, upper].some((bound) => /^a$/i.test(bound)))
    locator.warn(at, 'event-rules.ignored', 'an assumption rule is taken for an ordinary one, with no bound for "a"');
  const delay: Bounds = [Number(lower) || 0, /^[ia]/i.test(upper) ? Infinity : Number(upper)];
  const problem = delayProblem(delay);
  if (problem) throw locator.error(at, SYNTAX, problem);
  const guard = close > 0 ? readGuard(text.slice(1, close), at + 1, signals, locator) : undefined;
  let distribution: Rule['distribution'];
  if (mean) distribution = { kind: 'normal', mean: Number(mean), deviation: Number(deviation) };
  else if (value) distribution = { kind: 'constant', value: Number(value) };
  return {
    marked: marked === '1',
    timing: {
      delay,
      ...(guard && !(guard.op === 'const' && guard.value) && { guard, ...(disabling && { disabling }) }),
      ...(distribution && { distribution }),
    },
  };
}

/** The header counts the entries of each section, and the sections follow in a fixed order. */
export function readStructure(locator: Locator): Structure {
  const all = [...locator.source.text.matchAll(/^[ \t]*([^#\s][^#\n]*)/gm)].map(
    (match): Line => ({ text: match[1].trimEnd(), at: match.index + match[0].length - match[1].length }),
  );
  const header = new Map(all.filter(({ text }) => text[0] === '.').map((line) => [line.text[1]?.toLowerCase(), line]));
  const repeated = all.find(
    (line) => line.text[0] === '.' && header.get(line.text[1]?.toLowerCase())?.text !== line.text,
  );
  if (repeated) throw locator.error(repeated.at, SYNTAX, 'a later line of the header contradicts this one');
  const lines = all.filter(({ text }) => text[0] !== '.').reverse();
  const count = (key: string): number => {
    const { text = `.${key} 0`, at = 0 } = header.get(key) ?? {};
    if (/^\.\w\s+\d+$/.test(text)) return Number(text.slice(2));
    throw locator.error(at, SYNTAX, `.${key} needs a count`);
  };
  const next = (what: string): Line => {
    const line = lines.pop();
    if (line) return line;
    throw locator.error(locator.source.text.length, SYNTAX, `the file ends before all ${what} that its header counts`);
  };
  const stray = [...header].find(([key]) => !key || !'eirndmocs'.includes(key));
  if (stray || !header.has('e'))
    throw locator.error(
      stray?.[1].at ?? 0,
      SYNTAX,
      stray ? 'this is no line of the header' : 'the header must count the events, with .e',
    );

  const names: Line[] = [];
  while (names.length < count('e')) for (const word of wordsOf(next('events'))) names.push(word);
  const events = new Map<string, Event>();
  const signals: Signal[] = [];
  const indices = new Map<string, number>();
  const values = header.get('s')?.text.slice(2).trim() ?? '';
  for (const [position, { text, at }] of names.entries()) {
    const name = keyOf(text);
    const [, signal, sign] =
      (name.startsWith('$') ? undefined : /^([^()&|^~/<>{},=]+)([+-])(?:\/\d+)?$/.exec(name)) ?? [];
    if (!signal && !name.startsWith('$') && name !== 'reset')
      throw locator.error(
        at,
        SYNTAX,
        `"${text}" is no event`,
        'An event is reset, an edge such as a+/1, or a dummy that starts with $.',
      );
    if (signal && !indices.has(signal)) {
      indices.set(signal, signals.length);
      signals.push({
        name: signal,
        kind: position <= count('i') ? 'input' : 'output',
        initial: /[1F]/i.test(values[signals.length] ?? '') ? 1 : 0,
        origin: locator.origin(at),
      });
    }
    events.set(name, { name, signal: indices.get(signal) ?? -1, edge: sign === '+' || sign === '-' ? sign : '~', at });
  }
  if (values.length < signals.length || /[^01RFX]/i.test(values))
    throw locator.error(
      header.get('s')?.at ?? 0,
      SYNTAX,
      `.s must give a 0 or a 1 for each of the ${signals.length} signals`,
    );
  const valuesAt = header.get('s')?.at ?? 0;
  if (values.length > signals.length)
    locator.warn(valuesAt, 'event-rules.ignored', `.s has ${values.length} values for ${signals.length} signals`);
  for (const { name } of signals.filter((_, index) => /x/i.test(values[index])))
    locator.warn(
      valuesAt,
      'parse.unknown-initial-value',
      `the initial value of "${name}" is unknown; it is taken as 0`,
    );
  const eventOf = ({ text, at }: Line): Event => {
    const event = events.get(keyOf(text));
    if (event) return event;
    throw locator.error(at, 'event-rules.undeclared', `there is no event "${text}"`, suggest(text, events.keys()));
  };

  const rules = new Map<string, EventRule>();
  for (let index = 0; index < count('r') + count('n'); index++) {
    const line = next('rules');
    const [first, second = first, rest = { at: line.at }] = wordsOf(line);
    const from = eventOf(first);
    const to = eventOf(second);
    const check = index >= count('r');
    const { marked, timing } = readTiming({ text: line.text.slice(rest.at - line.at), at: rest.at }, indices, locator);
    const key = `${from.name} ${to.name} ${check}`;
    if (rules.has(key))
      locator.warn(line.at, 'event-rules.ignored', `there is already a rule from ${from.name} to ${to.name}`);
    else if (from.name !== 'reset') rules.set(key, { from, to, marked, timing: check ? { ...timing, check } : timing });
  }
  for (let index = 0; index < count('d'); index++) {
    const line = next('merge lines');
    if (!listsOneEdge(line))
      locator.warn(
        line.at,
        'event-rules.ignored',
        'this stands among the merge lines, and has no effect',
        'Check the counts of the header.',
      );
  }
  const joins = new Map<Event, Set<Event>>();
  const choices = new Map<Event, Set<Event>>();
  for (const [key, relations] of Object.entries({ m: [joins], o: [choices], c: [joins, choices] })) {
    for (let index = 0; index < count(key); index++) {
      const [first, ...others] = wordsOf(next('conflicts')).map(eventOf);
      for (const relation of relations) {
        for (const [a, b] of others.flatMap((other) => [
          [first, other],
          [other, first],
        ]))
          relation.set(a, (relation.get(a) ?? new Set<Event>()).add(b));
      }
    }
  }
  // Some writers list the instances of each edge beyond what they count, which says nothing new.
  const surplus = lines.findLast((line) => !listsOneEdge(line));
  if (surplus) throw locator.error(surplus.at, SYNTAX, 'the file goes on beyond what its header counts');
  return { signals, rules: [...rules.values()], joins, choices };
}

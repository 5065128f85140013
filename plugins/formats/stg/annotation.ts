// The bounds, guards and weights that follow an arc in a .g file, read and written.
import { type Locator, suggest } from 'rubato-eda';
import {
  type Bounds,
  delayProblem,
  type Formula,
  FormulaError,
  formatBounds,
  formatFormula,
  isUnbounded,
  parseFormula,
  type Rule,
  support,
  UNBOUNDED,
} from 'rubato-eda/model';
import { type GraphLine, type Span, wordsOf } from './statements.ts';

/** All that a rule says besides its place. */
export type Annotation = Omit<Rule, 'place'>;

export const PLAIN: Annotation = { delay: UNBOUNDED };

const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const BOUNDS = new RegExp(String.raw`^\s*(-?${NUMBER})\s*,\s*(-?${NUMBER}|inf(?:inity)?)\s*$`, 'i');
const RATE = new RegExp(`^${NUMBER}$`, 'i');
const SPREAD = new RegExp(String.raw`^(?:normal\((${NUMBER}),(${NUMBER})\)|constant\((${NUMBER})\))$`);
const CLOSERS = new Map(['()', '[]', '<>', '{}'].map((pair) => [pair[0], pair[1]]));
const FORM = 'An annotation reads "#@ {C} (guard)d [lower,upper] weight", and each part is optional.';

export function readBounds({ text, at }: Span, locator: Locator): Bounds {
  const match = BOUNDS.exec(text);
  if (!match) throw locator.error(at, 'stg.bad-delay', `"${text}" is no delay`, 'Write [2,5], [0.5,1.5] or [2,inf].');
  const bounds: Bounds = [Number(match[1]), /^i/i.test(match[2]) ? Infinity : Number(match[2])];
  const problem = delayProblem(bounds);
  if (problem) throw locator.error(at, 'stg.bad-delay', problem, 'A delay is [lower,upper].');
  return bounds;
}

export function readGuard({ text, at }: Span, signals: ReadonlyMap<string, number>, locator: Locator): Formula {
  let guard: Formula;
  try {
    guard = parseFormula(text, { ones: ['1', 'true', 'TRUE'], zeros: ['0', 'false', 'FALSE'] });
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    throw locator.error(
      at + error.offset,
      'stg.syntax',
      error.message,
      'A guard joins signals with ~ & | ^ and brackets.',
    );
  }
  const unknown = support(guard).find((name) => !signals.has(name) && !name.startsWith('maybe'));
  if (unknown === undefined) return guard;
  const hint = unknown.startsWith('!') ? 'Negate with "~".' : suggest(unknown, signals.keys());
  throw locator.error(
    at + text.indexOf(unknown),
    'stg.undeclared',
    `the guard reads "${unknown}", which is no signal`,
    hint,
  );
}

/** The bracketed groups and bare words of an annotation. */
function partsOf({ text, at }: Span, locator: Locator): Span[] {
  const parts: Span[] = [];
  const start = /[([<{]|[^\s([<{]+/g;
  for (let match = start.exec(text); match; match = start.exec(text)) {
    const closer = CLOSERS.get(match[0]);
    for (let depth = closer ? 1 : 0; depth > 0; start.lastIndex++) {
      const character = text[start.lastIndex];
      if (character === undefined)
        throw locator.error(at + match.index, 'stg.syntax', `"${match[0]}" is not closed`, FORM);
      depth += Number(character === match[0]) - Number(character === closer);
    }
    parts.push({ text: text.slice(match.index, start.lastIndex), at: at + match.index });
  }
  return parts;
}

export function readAnnotation(line: GraphLine, signals: ReadonlyMap<string, number>, locator: Locator): Annotation {
  if (!line.annotation && !line.extras) return PLAIN;
  const rule: { -readonly [Key in keyof Annotation]?: Annotation[Key] } = {};
  let numbers = 0;
  for (const { text, at } of line.annotation ? partsOf(line.annotation, locator) : []) {
    const inner = { text: text.slice(1, -1), at: at + 1 };
    if (/^\{\s*c\s*\}$/i.test(text)) rule.check = true;
    else if (/^\{\s*t\s*\}$/i.test(text)) continue;
    else if (/^\{\s*a\s*\}$/i.test(text))
      throw locator.error(at, 'stg.unsupported', 'assumption arcs are not supported', 'Write an ordinary arc.');
    else if (text[0] === '[' && /,|^\[[\d\s.;:-]*\]$/.test(text) && !rule.delay)
      rule.delay = readBounds(inner, locator);
    else if ('([<'.includes(text[0]) && !rule.guard && !text.includes(','))
      rule.guard = readGuard(inner, signals, locator);
    else if (/^d$/i.test(text) && rule.guard) rule.disabling = true;
    else if (!RATE.test(text) || !Number.isFinite(Number(text)) || numbers === 2) {
      throw locator.error(at, 'stg.syntax', `unexpected "${text}" in an annotation`, FORM);
    } else {
      numbers++;
      if (numbers === 1 && Number(text) > 0) rule.weight = Number(text);
      if (numbers === 2 && Number(text) !== 1)
        throw locator.error(at, 'stg.unsupported', 'an arc moves exactly one token', 'Remove the last number.');
    }
  }
  for (const { text, at } of line.extras ? wordsOf(line.extras) : []) {
    const spread = SPREAD.exec(text);
    if (text === 'default') rule.defaulted = true;
    else if (spread?.[3]) rule.distribution = { kind: 'constant', value: Number(spread[3]) };
    else if (spread) rule.distribution = { kind: 'normal', mean: Number(spread[1]), deviation: Number(spread[2]) };
    else
      throw locator.error(
        at,
        'stg.syntax',
        `unexpected "${text}"`,
        'Write default, normal(mean,deviation) or constant(value).',
      );
  }
  return { ...PLAIN, ...rule };
}

/** The text that follows an arc, with a leading blank; empty for a plain one. */
export function formatAnnotation({
  check,
  guard,
  disabling,
  delay,
  weight,
  defaulted,
  distribution,
}: Annotation): string {
  const standard = [
    check && '{C}',
    guard &&
      `(${formatFormula(guard).replace(/(?<![^\s(~])[01](?![^\s)])/g, (bit) => String(bit === '1'))})${disabling ? 'd' : ''}`,
    (!isUnbounded(delay) || weight) && formatBounds(delay),
    weight && (Number.isInteger(weight) ? weight.toFixed(1) : String(weight)),
  ].filter(Boolean);
  const extras = [
    defaulted && 'default',
    distribution?.kind === 'normal' && `normal(${distribution.mean},${distribution.deviation})`,
    distribution?.kind === 'constant' && `constant(${distribution.value})`,
  ].filter(Boolean);
  return (standard.length ? ` #@ ${standard.join(' ')}` : '') + (extras.length ? ` #rubato: ${extras.join(' ')}` : '');
}

// The first pass over a .g file, which finds its statements and gives them no meaning yet.
import { type Locator, suggest } from 'rubato-eda';

/** A piece of the file, with its offset. */
export interface Span {
  readonly text: string;
  readonly at: number;
}

export interface GraphLine {
  readonly nodes: readonly Span[];
  /** What follows `#@`. */
  readonly annotation?: Span;
  /** What follows `#rubato`: the facts for which no other tool has a notation. */
  readonly extras?: Span;
}

export interface Directive {
  /** In lower case, without the dot, and with synonyms resolved. */
  readonly keyword: string;
  readonly at: number;
  readonly body: Span;
}

export interface Statements {
  readonly directives: readonly Directive[];
  readonly lines: readonly GraphLine[];
  /** Directives without effect, as written. */
  readonly remarks: readonly string[];
}

const SYNONYMS = new Map([
  ['name', 'model'],
  ['input', 'inputs'],
  ['output', 'outputs'],
  ['internals', 'internal'],
  ['dummies', 'dummy'],
  ['silent', 'dummy'],
  ['initial_state', 'initial'],
]);
const BRACED = new Set(['marking', 'enablings', 'delay_assignments']);
const READ = new Set([
  ...BRACED,
  ...['model', 'inputs', 'outputs', 'internal', 'dummy', 'initial', 'init_state', 'capacity', 'graph', 'state'],
  'module',
]);
const HARMLESS = new Set(['mode', 'keep', 'abstract', 'noninp', 'note']);
const UNHEEDED = new Map([
  ['property', 'the property is not checked'],
  ...['slowenv', 'slow', 'time'].map((word) => [word, 'the relative timing assumption is not used'] as const),
]);
const HYBRID = new Set([
  ...['variables', 'continuous', 'init_vals', 'init_rates', 'failtrans', 'non_disabling', 'invariants'],
  ...['assignments', 'boolean_assignments', 'rate_assignments', 'priority_assignments', 'transition_rates'],
]);

const COMMENTS = 'A comment starts with "#".';

export function wordsOf({ text, at }: Span, word = /\S+/g): Span[] {
  const words: Span[] = [];
  for (let match = word.exec(text); match; match = word.exec(text)) {
    words.push({ text: match[0], at: at + match.index });
  }
  return words;
}

const after = ({ text, at }: Span, count: number): Span => ({ text: text.slice(count), at: at + count });

/** The line up to a `#`, and the rest from there. */
function splitAtHash(span: Span): [Span, Span] {
  const hash = span.text.indexOf('#');
  const end = hash < 0 ? span.text.length : hash;
  return [{ text: span.text.slice(0, end), at: span.at }, after(span, end)];
}

function graphLine(line: Span): GraphLine {
  const [nodes, rest] = splitAtHash(line);
  if (rest.text === '') return { nodes: wordsOf(nodes) };
  const [annotation, comment] = rest.text.startsWith('#@') ? splitAtHash(after(rest, 2)) : [undefined, rest];
  const extras = comment.text.startsWith('#rubato:') ? splitAtHash(after(comment, 8))[0] : undefined;
  return { nodes: wordsOf(nodes), annotation, extras };
}

/** Tells of what is marked as meaningful, where it is only a comment. A line that is commented out whole is left alone. */
function warnOfIdleMarks(line: Span, read: readonly (Span | undefined)[], locator: Locator): void {
  if (/^\s*#(?!@|rubato:)/.test(line.text)) return;
  for (const { text, at } of wordsOf(line, /#@|#rubato:/g)) {
    if (read.some((part) => part?.at === at + text.length)) continue;
    const hint = 'It counts right after an arc, or before a directive such as .init_state.';
    locator.warn(at, 'stg.ignored', `what follows "${text}" has no effect here`, hint);
  }
}

/** Cuts the file into directives and lines of the graph. Their order does not matter. */
export function splitStatements(locator: Locator): Statements {
  const { text } = locator.source;
  const directives: Directive[] = [];
  const lines: GraphLine[] = [];
  const remarks: string[] = [];
  let next = 0;
  const nextLine = (): Span => {
    const at = next;
    const end = text.indexOf('\n', at);
    next = (end < 0 ? text.length : end) + 1;
    return { text: text.slice(at, next - 1), at };
  };

  /** A body in braces may go on over several lines. Comments in it become blanks, so offsets stay right. */
  function bracedBody(first: Span, keyword: string): Span {
    const blank = (line: string): string =>
      line.replace(/^(\s*)#@/, '$1  ').replace(/#.*/s, (it) => ' '.repeat(it.length));
    const parts = [blank(first.text)];
    if (parts[0].trim() !== '' && !parts[0].includes('{')) return { text: parts[0], at: first.at };
    while (!parts[parts.length - 1].includes('}')) {
      const line = next < text.length ? blank(nextLine().text) : undefined;
      if (line === undefined || /^\s*\./.test(line)) {
        throw locator.error(
          first.at,
          'stg.syntax',
          `the braces of .${keyword} are not closed`,
          'End the list with "}".',
        );
      }
      parts.push(line);
    }
    const body = { text: parts.join('\n'), at: first.at };
    const [extra] = wordsOf(after(body, body.text.lastIndexOf('}') + 1), /[^\s,]+/g);
    if (extra) throw locator.error(extra.at, 'stg.syntax', `unexpected "${extra.text}" after the braces`, COMMENTS);
    return body;
  }

  let ended = false;
  while (next < text.length) {
    const line = nextLine();
    const head = /^(\s*)(?:#@\s*|#rubato:\s*)?\.(\w*)/.exec(line.text);
    if (!head) {
      const parsed = graphLine(line);
      if (parsed.nodes.length > 0 && ended) throw afterEnd(locator, parsed.nodes[0].at);
      if (parsed.nodes.length > 0) lines.push(parsed);
      else if (parsed.annotation && /^\s*[[({]/.test(parsed.annotation.text)) {
        throw locator.error(
          parsed.annotation.at,
          'stg.syntax',
          'the annotation has no arc',
          'Put it on the line of its arc.',
        );
      }
      warnOfIdleMarks(line, parsed.nodes.length > 0 ? [parsed.annotation, parsed.extras] : [], locator);
      continue;
    }
    const at = line.at + head[1].length;
    const keyword = SYNONYMS.get(head[2].toLowerCase()) ?? head[2].toLowerCase();
    const rest = after(line, head[0].length);
    const [body] = splitAtHash(rest);
    if (!BRACED.has(keyword)) warnOfIdleMarks(rest, [], locator);
    if (keyword === 'end') ended = true;
    else if (ended) throw afterEnd(locator, at);
    else if (READ.has(keyword))
      directives.push({ keyword, at, body: BRACED.has(keyword) ? bracedBody(rest, keyword) : body });
    else if (HARMLESS.has(keyword) || UNHEEDED.has(keyword)) {
      remarks.push((head[0] + body.text).trim());
      const consequence = UNHEEDED.get(keyword);
      if (consequence) locator.warn(at, 'stg.ignored', consequence);
    } else if (!HYBRID.has(keyword)) {
      const hint = suggest(
        `.${keyword}`,
        [...READ, ...HARMLESS, 'end'].map((word) => `.${word}`),
      );
      throw locator.error(at, 'stg.syntax', `unknown directive ".${head[2]}"`, hint);
    } else if (/[^\s{}]/.test(body.text.includes('{') ? bracedBody(rest, keyword).text : body.text)) {
      const hint = 'Rubato reads digital nets: write each change as an edge of a signal, such as "a+".';
      throw locator.error(at, 'stg.unsupported', `.${keyword} is not supported`, hint);
    }
  }
  return { directives, lines, remarks };
}

function afterEnd(locator: Locator, at: number): Error {
  return locator.error(
    at,
    'stg.syntax',
    'the file goes on after .end',
    'A file holds one net: move .end to its last line.',
  );
}

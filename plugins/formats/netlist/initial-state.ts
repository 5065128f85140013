// The comment "signal values at the initial state:" and the list under it, as Workcraft writes them.
import type { Locator } from 'rubato-eda';
import type { Bit } from 'rubato-eda/model';

/** A comment without its marks. */
export interface Comment {
  readonly text: string;
  readonly at: number;
}

const HEADING = /^signal values at the initial state\b:?/i;

export function standsAlone({ at }: Comment, locator: Locator): boolean {
  const { text } = locator.source;
  let before = at - 1;
  while (text[before] === ' ' || text[before] === '\t') before--;
  return before < 0 || text[before] === '\n' || text[before] === '\r';
}

/** The values in a list such as `a !b`. A name that starts with `!` itself is written `\!`. */
function readValues(text: string): [string, Bit][] {
  return (text.match(/\S+/g) ?? []).map((word) => [
    word.replace(/^!/, '').replace(/^\\/, ''),
    word.startsWith('!') ? 0 : 1,
  ]);
}

/**
 * The initial values that comments state, and the comments that are no part of such a list. A list goes on through the
 * lines right below its heading for as long as every word is a net, so that a sentence is never taken for values.
 */
export function readInitialState(
  comments: readonly Comment[],
  isNet: (name: string) => boolean,
  locator: Locator,
): { values: Map<string, Bit>; others: Comment[] } {
  const values = new Map<string, Bit>();
  const others: Comment[] = [];
  let list: { nextLine: number; empty: boolean } | undefined;
  for (const comment of comments) {
    const { text, at } = comment;
    const { line } = locator.origin(at);
    const heading = HEADING.exec(text);
    if (heading) list = { nextLine: line, empty: true };
    if (list?.nextLine !== line || !(heading || standsAlone(comment, locator))) {
      const listed = text.includes('!') ? readValues(text) : [];
      if (listed.length > 0 && listed.every(([name]) => isNet(name))) {
        const hint = 'Initial values stand right below the comment "signal values at the initial state:".';
        locator.warn(at, 'netlist.ignored', 'this comment is not read as initial values', hint);
      }
      others.push(comment);
      continue;
    }
    const listed = readValues(text.slice(heading?.[0].length));
    const stranger = listed.find(([name]) => !isNet(name))?.[0];
    if (stranger !== undefined) {
      const message = `"${stranger}" is no net, so this comment is not read as initial values`;
      if (list.empty) throw locator.error(at, 'netlist.initial-state', message, 'List only nets, as "a !b".');
      if (listed.some(([name]) => isNet(name))) locator.warn(at, 'netlist.ignored', message);
      others.push(comment);
      list = undefined;
      continue;
    }
    for (const [name, value] of listed) {
      if (values.get(name) === 1 - value)
        throw locator.error(at, 'netlist.initial-state', `${name} is listed with both initial values`);
      values.set(name, value);
    }
    list = { nextLine: line + 1, empty: list.empty && listed.length === 0 };
  }
  return { values, others };
}

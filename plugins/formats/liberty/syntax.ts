// The syntax of Liberty: groups, attributes and the formulas in them.
import { type SourceFile, Tokens } from 'rubato-eda';
import { type Formula, FormulaError, parseFormula } from 'rubato-eda/model';
import { type Includes, MOST_INCLUDES, type Sources } from './sources.ts';

export interface Group {
  readonly type: string;
  readonly args: readonly string[];
  readonly at: number;
  readonly attributes: Map<string, { readonly values: readonly string[]; readonly at: number }>;
  readonly groups: Group[];
  /** The arguments of each `fanout_length`, which is the one attribute that a group has many of. */
  readonly lengths?: (readonly string[])[];
}

const KINDS = {
  comment: /\/\*[\s\S]*?(?:\*\/|$)|\/\/.*/,
  skip: /\\(?=\s)/,
  string: /"[^"]*"/,
  word: /(?:[^\s(){}:;,"\\/]|\/(?![*/]))+/,
};

const SYNTAX = {
  not: '!',
  postfixNot: "'",
  and: '*&',
  or: '+|',
  implicitAnd: true,
  tightXor: true,
  word: /[^\s!'*&+|^()]+/y,
};

export const attribute = (group: Group | undefined, name: string): string | undefined =>
  group?.attributes.get(name)?.values[0];
export const groupsOf = (group: Group, type: string): Group[] => group.groups.filter((each) => each.type === type);

export function formulaOf(group: Group, name: string, sources: Sources): Formula | undefined {
  const found = group.attributes.get(name);
  try {
    return found && parseFormula(found.values[0] ?? '', SYNTAX);
  } catch (error) {
    throw error instanceof FormulaError
      ? sources.error(found?.at ?? 0, 'library.syntax', `${name}: ${error.message}`)
      : error;
  }
}

/** In lower case, the value of an attribute that has only so many. */
export function keywordOf(group: Group, name: string, known: readonly string[], sources: Sources): string | undefined {
  const word = attribute(group, name)?.trim().toLowerCase();
  if (word === undefined || known.includes(word)) return word;
  const message = `${name} is "${attribute(group, name)}", and must be one of ${known.join(', ')}`;
  throw sources.error(group.attributes.get(name)?.at ?? group.at, 'library.invalid', message);
}

/** Adds the statements of one file to a group. `within` are the files that include it. */
function parseInto(
  root: Group,
  source: SourceFile,
  includes: Includes,
  sources: Sources,
  within: readonly SourceFile[],
): void {
  const { locator, start } = sources.add(source);
  const tokens = new Tokens(locator, KINDS, 'library.syntax');
  const value = (): string => {
    if (tokens.peek().kind !== 'string') return tokens.expectKind('word', 'a value').text;
    const quoted = tokens.next().text;
    return quoted.slice(1, -1).replace(/\\\s*\n/g, ' ');
  };
  const include = (parent: Group, path: string, at: number): void => {
    const file = includes.get(source)?.get(path);
    if (!file) throw locator.error(at, 'library.not-found', `cannot find the included file ${path}`);
    if ([...within, source].includes(file) || sources.count >= MOST_INCLUDES)
      throw locator.error(at, 'library.too-big', `${path} includes itself, or there are too many included files`);
    parseInto(parent, file, includes, sources, [...within, source]);
  };
  const statement = (parent: Group): void => {
    const { text, at } = tokens.expectKind('word', 'an attribute or a group');
    const name = text.toLowerCase();
    if (tokens.takes(':')) {
      const words = [value()];
      while (tokens.peek().kind === 'word' && locator.origin(tokens.peek().at).line === locator.origin(at).line)
        words.push(value());
      parent.attributes.set(name, { values: [words.join(' ')], at: start + at });
    } else {
      tokens.expect('(');
      const args: string[] = [];
      while (!tokens.takes(')')) if (!tokens.takes(',', ':')) args.push(value());
      if (name === 'include_file') include(parent, args.join(' '), at);
      else if (name === 'fanout_length') parent.lengths?.push(args);
      else if (tokens.takes('{')) {
        const group: Group = {
          type: name,
          args,
          at: start + at,
          attributes: new Map(),
          groups: [],
          ...(name === 'wire_load' && { lengths: [] }),
        };
        while (!tokens.takes('}')) tokens.nested(() => statement(group));
        parent.groups.push(group);
      } else parent.attributes.set(name, { values: args, at: start + at });
    }
    tokens.takes(';');
  };
  while (tokens.peek().kind !== 'end') statement(root);
}

/** The groups and attributes of a Liberty file, whatever they mean. */
export function parseLiberty(source: SourceFile, includes: Includes, sources: Sources): Group {
  const root: Group = { type: '', args: [], at: 0, attributes: new Map(), groups: [] };
  parseInto(root, source, includes, sources, []);
  const [library, second] = groupsOf(root, 'library');
  if (!library || second)
    throw sources.error(second?.at ?? 0, 'library.syntax', 'a Liberty file holds one library group');
  return library;
}

// The syntax of Liberty: groups, attributes and the formulas in them.
import { type Locator, Tokens } from 'rubato-eda';
import { type Formula, FormulaError, parseFormula } from 'rubato-eda/model';

export interface Group {
  readonly type: string;
  readonly args: readonly string[];
  readonly at: number;
  readonly attributes: Map<string, { readonly values: readonly string[]; readonly at: number }>;
  readonly groups: Group[];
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

export function formulaOf(group: Group, name: string, locator: Locator): Formula | undefined {
  const found = group.attributes.get(name);
  try {
    return found && parseFormula(found.values[0] ?? '', SYNTAX);
  } catch (error) {
    throw error instanceof FormulaError
      ? locator.error(found?.at ?? 0, 'library.syntax', `${name}: ${error.message}`)
      : error;
  }
}

/** In lower case, the value of an attribute that has only so many. */
export function keywordOf(group: Group, name: string, known: readonly string[], locator: Locator): string | undefined {
  const word = attribute(group, name)?.trim().toLowerCase();
  if (word === undefined || known.includes(word)) return word;
  const message = `${name} is "${attribute(group, name)}", and must be one of ${known.join(', ')}`;
  throw locator.error(group.attributes.get(name)?.at ?? group.at, 'library.invalid', message);
}

/** The groups and attributes of a Liberty file, whatever they mean. */
export function parseLiberty(locator: Locator): Group {
  const tokens = new Tokens(locator, KINDS, 'library.syntax');
  const value = (): string => {
    if (tokens.peek().kind === 'string')
      return tokens
        .next()
        .text.slice(1, -1)
        .replace(/\\\s*\n/g, ' ');
    return tokens.expectKind('word', 'a value').text;
  };
  const statement = (parent: Group): void => {
    const { text, at } = tokens.expectKind('word', 'an attribute or a group');
    const name = text.toLowerCase();
    if (name === 'include_file')
      throw locator.error(at, 'library.syntax', 'include_file is not supported', 'Put the text of that file here.');
    if (tokens.takes(':')) {
      const words = [value()];
      while (tokens.peek().kind === 'word' && locator.origin(tokens.peek().at).line === locator.origin(at).line)
        words.push(value());
      parent.attributes.set(name, { values: [words.join(' ')], at });
    } else {
      tokens.expect('(');
      const args: string[] = [];
      while (!tokens.takes(')')) if (!tokens.takes(',', ':')) args.push(value());
      if (tokens.takes('{')) {
        const group: Group = { type: name, args, at, attributes: new Map(), groups: [] };
        while (!tokens.takes('}')) tokens.nested(() => statement(group));
        parent.groups.push(group);
      } else parent.attributes.set(name, { values: args, at });
    }
    tokens.takes(';');
  };
  const root: Group = { type: '', args: [], at: 0, attributes: new Map(), groups: [] };
  while (tokens.peek().kind !== 'end') statement(root);
  const [library, second] = groupsOf(root, 'library');
  if (!library || second)
    throw locator.error(second?.at ?? 0, 'library.syntax', 'a Liberty file holds one library group');
  return library;
}

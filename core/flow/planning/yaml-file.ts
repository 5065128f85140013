import { isMap, isNode, isScalar, isSeq, parseDocument, visit } from 'yaml';
import { InputError, messageOf, Refusal } from '../diagnostic.ts';
import { errorAt, locate, type SourceFile } from '../source-file.ts';
import type { Path, Place } from './validate.ts';

const MAX_CHARACTERS = 10_000_000;
const MAX_ALIASES = 1000;

export interface YamlFile {
  readonly data: unknown;
  /** The place of the deepest part of the path that the file has. */
  placeOf(path: Path, part?: 'key' | 'value'): Place;
}

/** Reads YAML or JSON as plain data. `subject` names the kind of file, and starts the codes of its errors. */
export function readYaml(source: SourceFile, subject = 'flow'): YamlFile {
  const tooBig = (message: string) => new InputError({ code: `${subject}.too-big`, message, file: source.name });
  if (source.text.length > MAX_CHARACTERS) throw tooBig(`a YAML file may have up to ${MAX_CHARACTERS} characters`);
  // The parser recurses, and is slow long before it overflows.
  if (/[[{]{200}|(- ){200}/.test(source.text.replace(/(?<=[[{])\s+/g, ''))) throw tooBig('lists nest too deeply');
  const document = parseDocument(source.text, { prettyErrors: false, merge: true, logLevel: 'silent' });
  const faults = [...document.errors, ...document.warnings].slice(0, 5);
  if (faults.length > 0) {
    throw new Refusal(faults.map(({ pos, message }) => locate(source, pos[0], { code: `${subject}.syntax`, message })));
  }
  let aliases = 0;
  visit(document, {
    Alias(_key, alias, ancestors) {
      if (++aliases > MAX_ALIASES) throw tooBig(`a YAML file may have up to ${MAX_ALIASES} aliases`);
      const target = alias.resolve(document);
      if (target && !ancestors.includes(target)) return;
      const message = `the alias *${alias.source} ${target ? 'contains itself' : 'has no anchor before it'}`;
      throw errorAt(source, alias.range?.[0] ?? 0, { code: `${subject}.syntax`, message });
    },
    Pair(_key, { key }) {
      // Schemas drop this key without a word.
      if (!isScalar(key) || key.value !== '__proto__') return;
      throw errorAt(source, key.range?.[0] ?? 0, {
        code: `${subject}.invalid`,
        message: '"__proto__" cannot be a key',
      });
    },
  });
  const placeOf = (path: Path, part = 'value'): Place => {
    let node: unknown = document.contents;
    let shown = node;
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => String(key) === String(step)) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      if (node === undefined) break;
      shown = pair && (part === 'key' || !isScalar(node)) ? pair.key : node;
    }
    const offset = isNode(shown) ? (shown.range?.[0] ?? 0) : 0;
    const { file, line, column, excerpt } = locate(source, offset, { code: '', message: '' });
    return { file, line, column, excerpt };
  };
  try {
    return { data: document.toJS({ maxAliasCount: MAX_ALIASES }), placeOf };
  } catch (error) {
    if (error instanceof ReferenceError) throw tooBig(`aliases may expand up to ${MAX_ALIASES} times`);
    throw new InputError({ code: `${subject}.syntax`, message: messageOf(error), file: source.name });
  }
}

/** A value from the command line: YAML if it is that, and otherwise plain text. */
export function readValue(text: string): unknown {
  try {
    return text === '' ? text : readYaml({ name: '', text }).data;
  } catch {
    return text;
  }
}

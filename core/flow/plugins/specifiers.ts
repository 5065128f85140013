// Finds the names by which a module refers to other files: in `import` and `export`, `require`, and `new URL`.
// A lexer is enough for that. Unlike a parser it takes any text, and is quick on a plugin that bundles megabytes.
import tokenize, { type Token } from 'js-tokens';

/** The tokens that stand before a specifier, with a space between them. */
const BEFORE_SPECIFIER =
  /(^| )(from|import|(import|require|URL|(require|meta) \. resolve|createRequire \( import \. meta \. url \)) \()$/;

/** The number of tokens in the longest of those, which is the call of `createRequire`. */
const LOOK_BACK = 9;

const isBlank = ({ type }: Token): boolean => /Comment|WhiteSpace|LineTerminator/.test(type);

/** Of a name that is put together it is the start, which still tells the package. */
function textOf({ type, value }: Token): string | undefined {
  if (type === 'StringLiteral' || type === 'NoSubstitutionTemplate') return value.slice(1, -1);
  return type === 'TemplateHead' ? value.slice(1, -2) : undefined;
}

/** In the order of the text, on which the digests in lock files depend. */
export function specifiersIn(code: string): string[] {
  const specifiers: string[] = [];
  const recent: string[] = [];
  for (const token of tokenize(code)) {
    if (isBlank(token)) continue;
    const text = textOf(token);
    if (text && BEFORE_SPECIFIER.test(recent.join(' '))) specifiers.push(text);
    recent.push(text === undefined ? token.value : '""');
    if (recent.length > LOOK_BACK) recent.shift();
  }
  return specifiers;
}

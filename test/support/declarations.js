// The public declarations of a package as one text, which is the same whichever files hold them.
import { SyntaxKind } from 'typescript/ast';
import { API, SymbolFlags } from 'typescript/sync';

const OPTIONS = { strict: true, skipLibCheck: true, noLib: true, types: [] };
const NAMED =
  SymbolFlags.Interface | SymbolFlags.TypeAlias | SymbolFlags.Class | SymbolFlags.Function | SymbolFlags.Variable;
const LOCAL = [SyntaxKind.Parameter, SyntaxKind.BindingElement];

/** Without comments, the paths of imports, and the words that only say where it stands. */
const tidy = (text) =>
  text
    .replace(/\/\*[\s\S]*?\*\//g, '')
    .replace(/import\(["']\.[^)]*\)\./g, '')
    .replace(/^(export |declare )+/, '')
    .replace(/\s+/g, ' ')
    .trim();

function outermost(node, isWanted, found = []) {
  if (isWanted(node)) found.push(node);
  else node.forEachChild((child) => void outermost(child, isWanted, found));
  return found;
}

const identifiersIn = (node) => outermost(node, ({ kind }) => kind === SyntaxKind.Identifier);

/** Which members a function takes out of its parameter is its own affair. */
function textOf(node) {
  const isPattern = ({ kind }) => kind === SyntaxKind.ObjectBindingPattern || kind === SyntaxKind.ArrayBindingPattern;
  return tidy(
    outermost(node, isPattern).reduce((text, pattern) => text.replace(pattern.getText(), '_'), node.getText()),
  );
}

/** A class or an interface has a line for each member, sorted, since several files may add to one interface. */
function describe(nodes) {
  const lines = nodes.filter(({ members }) => !members).map(textOf);
  const bodies = nodes.filter(({ members }) => members);
  const headOf = (node) => tidy(node.getSourceFile().text.slice(node.getStart(), node.members.pos));
  const heads = [...new Set(bodies.map(headOf))].sort();
  const members = bodies.flatMap((node) => [...node.members].map((member) => `  ${textOf(member)}`));
  const visible = members.filter((member) => !/^ {2}private (?!constructor)/.test(member)).sort();
  return [...lines, ...heads, ...visible, ...(bodies.length > 0 ? ['}'] : [])].join('\n');
}

/**
 * `entries` gives the declaration file of each entry point. The last section has the declarations that no entry point
 * exports and that an exported one refers to, since a change in them reaches users too.
 */
export function publicDeclarations(entries) {
  const api = new API();
  try {
    const program = api.createProgram(Object.values(entries), OPTIONS);
    const { checker } = program.getProject();
    const target = (symbol) =>
      checker.getMergedSymbol(symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
    const nodesOf = (symbol) => symbol.declarations.map((handle) => handle.resolve());
    const isOwn = ({ flags, declarations }) =>
      flags & NAMED && declarations.some(({ kind, path }) => !LOCAL.includes(kind) && !path.includes('/node_modules/'));

    const reached = new Set();
    const sections = Object.entries(entries).map(([entry, file]) => {
      const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
      const texts = exported.map((symbol) => {
        if (!isOwn(target(symbol))) return `// ${entry} ${symbol.name}, from a dependency\n`;
        reached.add(target(symbol));
        return `// ${entry} ${symbol.name}\n${describe(nodesOf(target(symbol)))}\n`;
      });
      return texts.sort();
    });

    const inner = [];
    for (const symbol of reached) {
      const mentioned = checker.getSymbolAtLocation(nodesOf(symbol).flatMap(identifiersIn));
      for (const other of mentioned.filter(Boolean).map(target).filter(isOwn)) {
        if (reached.has(other)) continue;
        reached.add(other);
        inner.push(`// not exported: ${other.name}\n${describe(nodesOf(other))}\n`);
      }
    }
    return [...sections.flat(), ...inner.sort()].join('\n');
  } finally {
    api.close();
  }
}

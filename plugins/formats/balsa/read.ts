// Reads a Balsa program with its imports, compiles it to an STG, and drops the state signals that CSC does not need.
import {
  type FindInclude,
  Locator,
  type ReadSpec,
  type SourceFile,
  type StageContext,
  Tokens,
  watching,
} from 'rubato-eda';
import { analyseCoding, type Explorer, type Net } from 'rubato-eda/model';
import { compileControl } from './control.ts';
import { readDelayTable } from './delays.ts';
import { KINDS, Parser } from './parser.ts';
import type { Program } from './program.ts';

/** Far beyond any real program, and within the stack. */
const MOST_IMPORTS = 200;
/** The states that the search for needless signals may visit in all. */
const PRUNING_STATES = 400_000;
/** If one try takes more, the design is too large for pruning, which then ends. */
const STATES_PER_SIGNAL = PRUNING_STATES / 8;

export async function parseBalsa(source: SourceFile, include: FindInclude): Promise<Program> {
  const tokensOf = (file: SourceFile): Tokens =>
    Object.assign(new Tokens(new Locator(file), KINDS, 'balsa.syntax'), { exactCase: true });
  const parser = new Parser(tokensOf(source));
  const seen = new Set([source.name]);
  const readFile = async (tokens: Tokens): Promise<void> => {
    while (tokens.takes('import')) {
      const at = tokens.expect('[');
      const path = tokens.separated('.', () => tokens.expectKind('name', 'a name').text).join('/');
      tokens.expect(']');
      if (path === 'balsa/types/basic') continue;
      const file = await include(`${path}.balsa`, tokens.locator.source);
      if (!file || seen.size > MOST_IMPORTS)
        throw tokens.error(
          file ? 'there are too many imports' : `cannot find ${path}.balsa`,
          at,
          'balsa.undeclared',
          'Name its folder in parse.includePath.',
        );
      if (seen.has(file.name)) continue;
      seen.add(file.name);
      await readFile(tokensOf(file));
    }
    parser.tokens = tokens;
    parser.top = undefined;
    while (parser.declaration(false));
    if (tokens.peek().kind !== 'end') throw tokens.unexpected('a declaration');
  };
  await readFile(parser.tokens);
  if (!parser.top) throw parser.tokens.error('the file has no procedure');
  return parser.program(parser.top);
}

function withoutSignal(net: Net, name: string): Net {
  const gone = net.signals.findIndex((signal) => signal.name === name);
  const transitions = net.transitions.map((each) => {
    if (each.signal !== gone) return { ...each, signal: each.signal - Number(each.signal > gone) };
    return {
      ...each,
      name: each.name.replace('+', '.rise').replace('-', '.fall'),
      signal: -1,
      edge: '~' as const,
      rules: each.rules.map((rule) => ({ ...rule, delay: [0, 0] as const })),
    };
  });
  return { ...net, signals: net.signals.toSpliced(gone, 1), transitions };
}

/** Turns state signals into dummies, one by one, for as long as the states stay apart under the net's delays. */
function prune(given: Net, names: readonly string[], explorer: Explorer, context: StageContext): Net {
  let net = given;
  let budget = PRUNING_STATES;
  for (const name of names) {
    const smaller = withoutSignal(net, name);
    const explored = explorer.explore(smaller, {
      traces: false,
      maxStates: Math.min(budget, STATES_PER_SIGNAL),
      edgesUpTo: 1,
      ...watching(context),
    });
    budget -= Math.max(explored.states, explored.zones);
    if (
      explored.status === 'complete' &&
      explored.findings.length === 0 &&
      analyseCoding(smaller, explored.graph).conflicts.length === 0
    )
      net = smaller;
    if (explored.status === 'limit' || budget <= 0) break;
  }
  return net;
}

export async function readBalsa(source: SourceFile, context: StageContext, include: FindInclude): Promise<ReadSpec> {
  const program = await parseBalsa(source, include);
  const table = readDelayTable(
    await include(`${new Locator(source).stem}.delays.yaml`, source),
    program.ports.map(({ name }) => name),
  );
  const { net: whole, stateSignals } = compileControl(program, table);
  const net = prune(whole, stateSignals, await context.engine('explorer'), context);
  const dropped = whole.signals.length - net.signals.length;
  return {
    net,
    diagnostics: [
      {
        severity: 'info',
        code: 'balsa.compiled',
        message: `the control keeps ${stateSignals.length - dropped} state signals, and does without ${dropped}`,
      },
    ],
  };
}

// Reads an STG from a .g file.
import { Locator, type ReadSpec, type SourceFile, withInferredValues } from 'rubato-eda';
import type { Net, Signal } from 'rubato-eda/model';
import { type Declarations, readDeclarations } from './declarations.ts';
import { findMarking } from './find-marking.ts';
import { Graph } from './graph.ts';
import { readTransitionLabels } from './labels.ts';
import { readMarking } from './marking.ts';
import { type Directive, splitStatements, wordsOf } from './statements.ts';

/** Reads a net or a state graph in the dialects of petrify, Workcraft, SIS and ATACS. */
export function readStg(source: SourceFile): ReadSpec {
  const locator = new Locator(source);
  const { directives, lines, remarks } = splitStatements(locator);
  if (directives.length + lines.length === 0) {
    throw locator.error(
      0,
      'stg.syntax',
      'the file holds no specification',
      'It needs declarations, a .graph and a .marking.',
    );
  }
  const all = (...keywords: string[]): Directive[] => directives.filter(({ keyword }) => keywords.includes(keyword));
  const declarations = readDeclarations(directives, locator);
  for (const { keyword, body } of all('graph', 'state')) {
    const [extra] = wordsOf(body).filter(({ text }) => keyword === 'graph' || text.toLowerCase() !== 'graph');
    if (extra)
      throw locator.error(extra.at, 'stg.syntax', `unexpected "${extra.text}"`, 'Start the graph on the next line.');
  }

  const graph = new Graph(declarations, locator);
  const [stateGraph] = all('state');
  if (stateGraph && all('graph').length > 0)
    throw locator.error(stateGraph.at, 'stg.syntax', 'the file has both a .graph and a .state graph', 'Keep one.');
  if (stateGraph) graph.addSteps(lines);
  else {
    for (const line of lines) graph.addArcs(line);
    graph.warnOfUnreadPlaces();
  }
  for (const labels of all('enablings', 'delay_assignments')) {
    readTransitionLabels(labels, graph, declarations.signalIndex, locator);
  }
  const [markings, capacities] = ['marking', 'capacity'].map((keyword) => all(keyword).map(({ body }) => body));
  readMarking(markings, capacities, graph, locator);
  const signals = readModules(all('module'), declarations, graph, locator);

  const transitions = [...graph.transitions.values()].map(({ name, signal, edge, at, rules, post, module }) => {
    const list = [...rules.values()];
    if (list.every((rule) => rule.check)) {
      locator.warn(
        at,
        'stg.never-fires',
        `"${name}" has no input place, so it never fires`,
        'Add an arc into it, or remove it.',
      );
    }
    return { name, signal, edge, rules: list, post: [...post], ...(module && { module }), origin: locator.origin(at) };
  });
  const model = all('model')[0]?.body.text.trim();
  const net: Net = {
    // Workcraft calls every net "Untitled", and petrify names a state graph by the path of its source.
    name: model && model !== 'Untitled' && !model.includes('/') ? model : locator.stem,
    signals,
    places: [...graph.places.values()].map(({ index: _, at: __, ...place }) => place),
    transitions,
    ...(remarks.length > 0 && { remarks }),
  };
  const stated = [...signals.keys()].filter((signal) => !declarations.unstated.has(signal));
  const marked = markings.length === 0 && transitions.length > 0 ? findMarking(net, stated) : net;
  const [{ at = 0 } = {}] = lines[0]?.nodes ?? [];
  if (typeof marked === 'string')
    throw locator.error(
      at,
      'stg.no-marking',
      `the net has no .marking, and ${marked}`,
      'Add a .marking, or a line such as ".initial state a !b".',
    );
  const tokens = marked.places.flatMap((place) => (place.marked ? place.name : []));
  if (marked !== net)
    locator.warn(
      at,
      'stg.marking-inferred',
      `the net has no .marking; its initial values give { ${tokens.join(' ')} }`,
    );
  return { net: withInferredValues(marked, declarations.unstated, locator), diagnostics: locator.diagnostics };
}

/** Lines `#rubato: .module PATH NAME...` put signals and transitions into an instance. Gives the signals. */
function readModules(
  directives: readonly Directive[],
  declarations: Declarations,
  graph: Graph,
  locator: Locator,
): Signal[] {
  const signals = [...declarations.signals];
  for (const { body } of directives) {
    const [path, ...members] = wordsOf(body);
    for (const member of members) {
      const signal = declarations.signalIndex.get(member.text);
      const transition = graph.findTransition(member);
      if (signal !== undefined) signals[signal] = { ...signals[signal], module: path.text };
      else if (transition) transition.module = path.text;
      else
        throw locator.error(
          member.at,
          'stg.undeclared',
          `"${member.text}" is no signal and no transition`,
          'Remove it from the module.',
        );
    }
  }
  return signals;
}

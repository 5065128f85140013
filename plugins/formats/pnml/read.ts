// Reads a place/transition net in PNML as an STG.
import { Locator, type ReadSpec, type SourceFile, withInferredValues } from 'rubato-eda';
import {
  type Bounds,
  delayProblem,
  FormulaError,
  nameSupply,
  parseFormula,
  type Rule,
  type Signal,
  support,
  type Transition,
} from 'rubato-eda/model';
import { checkVocabulary } from './vocabulary.ts';
import { type Element, parseXml } from './xml.ts';

const named = (element: Element | undefined, tag: string): Element[] =>
  element?.children.filter((child) => child.tag === tag) ?? [];
const ours = (element: Element, tag: string): Element[] =>
  named(element, 'toolspecific')
    .filter(({ attributes }) => attributes.get('tool') === 'rubato')
    .flatMap((each) => named(each, tag));
const onPages = (element: Element, tag: string): Element[] => [
  ...named(element, tag),
  ...named(element, 'page').flatMap((page) => onPages(page, tag)),
];

/** PIPE writes `value` where the standard has `text`, and puts the name of a colour before a number. */
function labelOf(element: Element, tag: string): string | undefined {
  const [label] = named(element, tag);
  return (named(label, 'text')[0] ?? named(label, 'value')[0] ?? (label?.text ? label : undefined))?.text.replace(
    /^Default,/,
    '',
  );
}

function readRule(arc: Element, signals: ReadonlyMap<string, number>, locator: Locator): Omit<Rule, 'place'> {
  const said = Object.fromEntries(ours(arc, 'rule')[0]?.attributes ?? []);
  const invalid = (message: string) => locator.error(arc.at, 'pnml.invalid', message);
  const delay: Bounds = [Number(said.lower ?? 0), (said.upper ?? 'inf') === 'inf' ? Infinity : Number(said.upper)];
  const problem =
    delayProblem(delay) ??
    ([said.weight, said.mean, said.deviation, said.value].some((each) => !(Number(each ?? 0) >= 0))
      ? 'a weight or a distribution is no number'
      : undefined);
  if (problem) throw invalid(problem);
  try {
    const guard = said.guard === undefined ? undefined : parseFormula(said.guard);
    const unknown = guard && support(guard).find((name) => !signals.has(name) && !name.startsWith('maybe'));
    if (unknown) throw invalid(`the guard reads "${unknown}", which is no signal`);
    return {
      delay,
      ...(guard && { guard }),
      ...(said.disabling === 'true' && { disabling: true }),
      ...(said.check === 'true' && { check: true }),
      ...(said.weight && { weight: Number(said.weight) }),
      ...(said.mean && {
        distribution: { kind: 'normal', mean: Number(said.mean), deviation: Number(said.deviation ?? 0) },
      }),
      ...(said.value && { distribution: { kind: 'constant', value: Number(said.value) } }),
    };
  } catch (error) {
    throw error instanceof FormulaError ? invalid(`the guard: ${error.message}`) : error;
  }
}

/** Without Rubato's own elements, a transition named like `a+` is an edge, and `?a+` one of an input. */
export function readPnml(source: SourceFile): ReadSpec {
  const locator = new Locator(source);
  const [net, second] = parseXml(locator).flatMap((root) => named(root, 'net'));
  if (!net || second) throw locator.error(second?.at ?? 0, 'pnml.syntax', 'a PNML file must hold one net');
  checkVocabulary(net, locator);
  const invalid = ({ at }: Element, message: string) => locator.error(at, 'pnml.invalid', message);
  const signals: Signal[] = [];
  const indices = new Map<string, number>();
  const unstated = new Map<number, number>();
  const declare = (element: Element, name: string, kind: string, initial?: string): void => {
    if (indices.has(name)) return;
    if (!/^[^\s()&|^~/<>{},=#]+$/.test(name) || (kind !== 'input' && kind !== 'output' && kind !== 'internal'))
      throw invalid(element, `"${name}" of the kind "${kind}" cannot be a signal`);
    if (initial === undefined) unstated.set(signals.length, element.at);
    const module = element.attributes.get('module');
    indices.set(
      name,
      signals.push({
        name,
        kind,
        initial: initial === '1' ? 1 : 0,
        ...(module && { module }),
        origin: locator.origin(element.at),
      }) - 1,
    );
  };
  for (const each of ours(net, 'signal'))
    declare(each, each.attributes.get('name') ?? '', each.attributes.get('kind') ?? '', each.attributes.get('initial'));
  const declared = signals.length;

  const fresh = nameSupply([]);
  const nodes = new Map<string | undefined, number | (Transition & { rules: Rule[]; post: number[] })>();
  const add = (element: Element, node: NonNullable<ReturnType<typeof nodes.get>>): void => {
    const id = element.attributes.get('id');
    if (nodes.has(id)) throw invalid(element, 'two nodes have the same id');
    nodes.set(id, node);
  };
  const places = onPages(net, 'place').map((element, index) => {
    const name = labelOf(element, 'name') || `p${index}`;
    const tokens = Number(labelOf(element, 'initialMarking') ?? 0);
    if (tokens !== 0 && tokens !== 1)
      throw invalid(element, `the net is not 1-safe: "${name}" starts with ${tokens} tokens`);
    add(element, index);
    return { name: fresh(name), marked: tokens === 1 };
  });
  const transitions = onPages(net, 'transition').map((element, index) => {
    const label = labelOf(element, 'name') || `t${index}`;
    const [, mark, base, sign] = /^([?!]?)(.+)([+~-])(?:\/\d+)?$/.exec(label) ?? [];
    const [event] = ours(element, 'event');
    const [signal, edge, module] = event
      ? ['signal', 'edge', 'module'].map((key) => event.attributes.get(key))
      : [base, sign];
    if (signal !== undefined) {
      declare(element, signal, mark === '?' ? 'input' : 'output');
      const { kind } = signals[indices.get(signal) ?? 0];
      if (!event && mark && (mark === '?') !== (kind === 'input'))
        throw invalid(element, `"${label}" does not fit the signal ${signal}, which is an ${kind} before it`);
    }
    const transition = {
      name: fresh(event ? label : label.slice(mark?.length ?? 0)),
      signal: indices.get(signal ?? '') ?? -1,
      edge: edge === '+' || edge === '-' ? edge : ('~' as const),
      rules: [] as Rule[],
      post: [] as number[],
      ...(module && { module }),
      origin: locator.origin(element.at),
    } as const;
    add(element, transition);
    return transition;
  });
  const references = new Map(
    ['referencePlace', 'referenceTransition']
      .flatMap((tag) => onPages(net, tag))
      .map(({ attributes }) => [attributes.get('id'), attributes.get('ref')]),
  );
  const joined = new Set<string>();
  for (const arc of onPages(net, 'arc')) {
    const [from, to] = ['source', 'target'].map((end) =>
      nodes.get(references.get(arc.attributes.get(end)) ?? arc.attributes.get(end)),
    );
    const kind =
      named(arc, 'type')[0]?.attributes.get('value') ??
      labelOf(arc, 'arctype') ??
      arc.attributes.get('type') ??
      'normal';
    const key = [from, to].map((node) => (typeof node === 'object' ? ` ${node.name}` : node)).join('\n');
    if (Number(labelOf(arc, 'inscription') ?? 1) !== 1 || kind !== 'normal' || joined.has(key))
      throw invalid(arc, 'an arc must be an ordinary one, and move one token');
    joined.add(key);
    if (typeof from === 'number' && typeof to === 'object')
      to.rules.push({ place: from, ...readRule(arc, indices, locator) });
    else if (typeof from === 'object' && typeof to === 'number') {
      from.post.push(to);
      if (ours(arc, 'rule').length > 0)
        locator.warn(arc.at, 'pnml.ignored', 'a rule on an arc into a place has no effect');
    } else throw invalid(arc, 'an arc must join a place and a transition of the net');
  }
  if (signals.length > declared && !signals.some(({ kind }) => kind === 'input')) {
    locator.warn(
      net.at,
      'pnml.kinds-assumed',
      'every signal is taken for an output',
      'Start the names of input transitions with "?".',
    );
  }
  return {
    net: withInferredValues(
      { name: labelOf(net, 'name') || locator.stem, signals, places, transitions },
      unstated,
      locator,
    ),
    diagnostics: locator.diagnostics,
  };
}

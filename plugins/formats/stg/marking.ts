import { type Locator, suggest } from 'rubato-eda';
import type { DraftPlace, Graph } from './graph.ts';
import { type Span, wordsOf } from './statements.ts';

const FORM = 'List places as in { p1 <a+,b-> }.';

interface Entry {
  readonly name: Span;
  readonly count: number;
  /** Undefined for a name that the graph does not have. */
  readonly place: DraftPlace | undefined;
}

/** The place between two transitions: the implicit one, or else the one explicit place that joins them. */
function placeBetween(pair: Span, graph: Graph, places: readonly DraftPlace[], locator: Locator): DraftPlace {
  const ends = wordsOf(pair, /[^\s<>,]+/g);
  if (ends.length !== 2)
    throw locator.error(pair.at, 'stg.syntax', 'expected two transitions between "<" and ">"', FORM);
  const [source, target] = ends.map((end) => {
    const transition = graph.findTransition(end);
    if (transition) return transition;
    const hint = suggest(end.text, graph.transitions.keys());
    throw locator.error(end.at, 'stg.bad-marking', `the graph has no transition "${end.text}"`, hint);
  });
  const implicit = graph.places.get(`<${source.name},${target.name}>`);
  if (implicit) return implicit;
  const [fewer, more] =
    source.post.size < target.rules.size ? [source.post, target.rules] : [target.rules, source.post];
  const between = [...fewer.keys()].filter((place) => more.has(place));
  if (between.length === 1) return places[between[0]];
  const [problem, hint] = between.length
    ? ['several places lie', 'Name the place.']
    : ['no arc leads', 'Add the arc, or mark another.'];
  throw locator.error(pair.at, 'stg.bad-marking', `${problem} from "${source.name}" to "${target.name}"`, hint);
}

function readEntries(body: Span, graph: Graph, places: readonly DraftPlace[], locator: Locator): Entry[] {
  const entries: Entry[] = [];
  const words = wordsOf(body, /<[^<>]*>|[^\s<>{},=]+|[<>=]/g);
  for (let index = 0; index < words.length; index++) {
    const name = words[index];
    const counted = words[index + 1]?.text === '=';
    const count = counted ? words[index + 2]?.text : '1';
    if (/^[<>=]$/.test(name.text)) throw locator.error(name.at, 'stg.syntax', `unexpected "${name.text}"`, FORM);
    if (!/^\d{1,9}$/.test(count ?? ''))
      throw locator.error(words[index + 1].at, 'stg.syntax', 'expected a number after "="', FORM);
    if (counted) index += 2;
    const place = name.text[0] === '<' ? placeBetween(name, graph, places, locator) : graph.places.get(name.text);
    if (!place && graph.findTransition(name)) {
      throw locator.error(name.at, 'stg.bad-marking', `"${name.text}" is a transition, and tokens lie on places`, FORM);
    }
    entries.push({ name, count: Number(count), place });
  }
  return entries;
}

/** Applies the bodies of `.marking` and `.capacity` to the places of the graph. */
export function readMarking(
  markings: readonly Span[],
  capacities: readonly Span[],
  graph: Graph,
  locator: Locator,
): void {
  const places = [...graph.places.values()];
  const joined = new Set([...graph.transitions.values()].flatMap(({ rules, post }) => [...rules.keys(), ...post]));
  for (const { name, count, place } of markings.flatMap((body) => readEntries(body, graph, places, locator))) {
    if (count > 1) {
      const hint = 'Rubato needs a 1-safe net: give each token a place of its own.';
      throw locator.error(
        name.at,
        'stg.bad-marking',
        `the net is not 1-safe: "${name.text}" starts with ${count} tokens`,
        hint,
      );
    }
    if (count === 0) continue;
    if (place) place.marked = true;
    if (!place || !joined.has(place.index)) {
      locator.warn(
        name.at,
        'stg.isolated-place',
        `the marked place "${name.text}" has no arcs`,
        'Check its spelling, or remove it.',
      );
    }
  }
  for (const { name, count, place } of capacities.flatMap((body) => readEntries(body, graph, places, locator))) {
    if (place) place.capacity = count;
    else locator.warn(name.at, 'stg.ignored', `"${name.text}" has a capacity, and is no place of the graph`);
  }
}

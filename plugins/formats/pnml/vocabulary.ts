// Goes over the elements that the reader does not, so that none of them changes a net's meaning in silence.
import { type Locator, suggest } from 'rubato-eda';
import type { Element } from './xml.ts';

const NODES = ['page', 'place', 'transition', 'arc', 'referencePlace', 'referenceTransition'];
/** Labels that are read, and those of drawing and of PIPE that do not affect which transitions may fire. */
const HARMLESS = [
  ...['name', 'initialMarking', 'inscription', 'type', 'arctype'],
  ...['graphics', 'arcpath', 'orientation', 'labels', 'token', 'tagged', 'rate', 'infiniteServer'],
];
const HIGH_LEVEL = ['hlinitialMarking', 'hlinscription', 'condition', 'declaration'];
/** What PIPE writes for a label that is not in use. */
const UNUSED = new Map(Object.entries({ capacity: '0', timed: 'false', priority: '1' }));

const ANY = /\S/;
const FLAG = /^(true|false)$/;
/** Rubato's own elements by their parent, each with its attributes and what they may be. */
const OURS = new Map<string, Readonly<Record<string, RegExp>>>([
  ['net signal', { name: ANY, kind: ANY, initial: /^[01]$/, module: ANY }],
  ['transition event', { signal: ANY, edge: /^[+~-]$/, module: ANY }],
  [
    'arc rule',
    {
      lower: ANY,
      upper: ANY,
      guard: ANY,
      disabling: FLAG,
      check: FLAG,
      weight: ANY,
      mean: ANY,
      deviation: ANY,
      value: ANY,
    },
  ],
]);

function checkOurs(parent: Element, { children }: Element, locator: Locator): void {
  for (const { tag, at, attributes } of children) {
    const known = OURS.get(`${parent.tag} ${tag}`);
    if (!known) throw locator.error(at, 'pnml.invalid', `Rubato has no <${tag}> for a <${parent.tag}>`);
    for (const [name, value] of attributes) {
      if (!Object.hasOwn(known, name))
        throw locator.error(at, 'pnml.invalid', `<${tag}> has no attribute ${name}`, suggest(name, Object.keys(known)));
      if (!known[name].test(value)) throw locator.error(at, 'pnml.invalid', `${name} cannot be "${value}"`);
    }
  }
}

export function checkVocabulary(parent: Element, locator: Locator): void {
  for (const element of parent.children) {
    const { tag, at, attributes, children } = element;
    const value = children.find((child) => child.tag === 'value' || child.tag === 'text')?.text;
    if (NODES.includes(tag)) checkVocabulary(element, locator);
    else if (tag === 'toolspecific') {
      if (attributes.get('tool') === 'rubato') checkOurs(parent, element, locator);
    } else if (HIGH_LEVEL.includes(tag))
      throw locator.error(
        at,
        'pnml.invalid',
        `<${tag}> belongs to a high-level net`,
        'Unfold it to places and transitions.',
      );
    else if (!HARMLESS.includes(tag) && !(UNUSED.has(tag) && UNUSED.get(tag) === value))
      locator.warn(at, 'pnml.ignored', `<${tag}> has no effect`);
  }
}

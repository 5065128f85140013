// Writes an STG as a .g file.
import { type Net, nameSupply, placeNeighbours } from 'rubato-eda/model';
import { formatAnnotation } from './annotation.ts';
import { mistypedEdge, reservedPart, splitNodeName, unsupportedEdge } from './names.ts';

/** The name of each transition in the file: its own, unless a reader would take that for something else. */
function nameTransitions({ signals, transitions }: Net): string[] {
  const signalNames = new Set(signals.map(({ name }) => name));
  const freshDummy = nameSupply([...signalNames, ...transitions.map(({ name }) => splitNodeName(name).label)]);
  const taken = new Set<string>();
  const kept = transitions.map(({ name, signal, edge }) => {
    const parts = splitNodeName(name);
    const fits =
      signal < 0
        ? name !== '' && !reservedPart(name, 'node') && !signalNames.has(parts.base)
        : parts.base === signals[signal].name && (parts.edge ?? '~') === edge;
    return fits && taken.size < taken.add((signal < 0 ? parts.label : parts.base + edge) + parts.suffix).size;
  });
  const instances = new Map<string, number>();
  return transitions.map(({ name, signal, edge }, index) => {
    if (kept[index]) return name;
    if (signal < 0) return freshDummy('dummy');
    const label = signals[signal].name + edge;
    let instance = instances.get(label) ?? 0;
    while (taken.has(instance ? `${label}/${instance}` : label)) instance++;
    instances.set(label, instance + 1);
    return instance ? `${label}/${instance}` : label;
  });
}

/** Likewise for places. An implicit one is named after the transitions that it joins now. */
function namePlaces(net: Net, transitionNames: readonly string[]): string[] {
  const { producers, consumers } = placeNeighbours(net);
  const signalNames = new Set(net.signals.map(({ name }) => name));
  const taken = new Set([...signalNames, ...transitionNames.map((name) => splitNodeName(name).label)]);
  const fresh = nameSupply([...taken, ...net.places.map(({ name }) => name)]);
  return net.places.map(({ name }, index) => {
    const implicit = name.startsWith('<') && producers[index].length === 1 && consumers[index].length === 1;
    const wanted = implicit
      ? `<${transitionNames[producers[index][0]]},${transitionNames[consumers[index][0]]}>`
      : name;
    const { label, edge } = splitNodeName(name);
    const likeEdge = edge || signalNames.has(unsupportedEdge(name) ?? mistypedEdge(name) ?? '');
    const fits = implicit || (name !== '' && !likeEdge && !reservedPart(name, 'node') && !taken.has(label));
    if (!fits || taken.has(wanted)) return fresh('p');
    taken.add(wanted);
    return wanted;
  });
}

function moduleLines(net: Net, transitionNames: readonly string[]): string[] {
  const members = new Map<string, string[]>();
  const add = (module: string | undefined, name: string): void => {
    if (!module) return;
    const names = members.get(module) ?? [];
    names.push(name);
    members.set(module, names);
  };
  for (const { module, name } of net.signals) add(module, name);
  for (const [index, { module, signal }] of net.transitions.entries()) {
    const name = transitionNames[index];
    // Here the bare name of a toggle would mean its signal.
    add(module, name === net.signals[signal]?.name ? `${name}~` : name);
  }
  return [...members].map(([module, names]) => `#rubato: .module ${oneWord(module)} ${names.join(' ')}`);
}

const oneWord = (text: string): string => text.replace(/[\s\p{C}#/]/gu, '_');

/** Writes all that a net says. Whatever petrify or ATACS has no notation for stands in what they take as comments. */
export function writeStg(net: Net): string {
  const transitions = nameTransitions(net);
  const places = namePlaces(net, transitions);
  const list = (keyword: string, words: readonly string[]): string[] =>
    words.length ? [`${keyword} ${words.join(' ')}`] : [];
  const [inputs, outputs, internal] = (['input', 'output', 'internal'] as const).map((kind) =>
    net.signals.filter((signal) => signal.kind === kind),
  );
  const values = [...inputs, ...outputs, ...internal].map(({ initial }) => initial).join('');
  const dummies = transitions
    .filter((_, index) => net.transitions[index].signal < 0)
    .map((name) => splitNodeName(name).label);

  const leaving = net.places.map((): string[] => []);
  net.transitions.forEach(({ rules }, index) => {
    for (const rule of rules) leaving[rule.place].push(transitions[index] + formatAnnotation(rule));
  });
  const filled = new Set(net.transitions.flatMap(({ post }) => post));
  const isImplicit = (place: number): boolean => places[place].startsWith('<');
  const fromTransitions = net.transitions.flatMap(({ rules, post }, index) =>
    rules.length + post.length === 0
      ? [transitions[index]]
      : post.map((place) => `${transitions[index]} ${isImplicit(place) ? leaving[place][0] : places[place]}`),
  );
  const fromPlaces = places.flatMap((name, place) => {
    if (isImplicit(place)) return [];
    return leaving[place].length > 0 || filled.has(place) ? leaving[place].map((arc) => `${name} ${arc}`) : [name];
  });

  const names = (signals: Net['signals']): string[] => signals.map(({ name }) => name);
  return [
    ...list('.name', net.name ? [oneWord(net.name)] : []),
    ...list('.inputs', names(inputs)),
    ...list('.outputs', names(outputs)),
    ...list('.internal', names(internal)),
    ...list('.dummy', [...new Set(dummies)]),
    ...list('#@.init_state', values ? [`[${values}]`] : []),
    ...(net.remarks ?? []),
    ...moduleLines(net, transitions),
    '.graph',
    ...fromTransitions,
    ...fromPlaces,
    ...list(
      '.capacity',
      net.places.flatMap(({ capacity }, place) => (capacity === undefined ? [] : [`${places[place]}=${capacity}`])),
    ),
    `.marking { ${places.filter((_, place) => net.places[place].marked).join(' ')} }`,
    '.end\n',
  ].join('\n');
}

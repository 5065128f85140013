import { XMLBuilder } from 'fast-xml-parser';
import { formatFormula, type Net, type Rule } from 'rubato-eda/model';

const attributes = (values: object): object =>
  Object.fromEntries(
    Object.entries(values).flatMap(([key, value]) => (value === undefined ? [] : [[`@${key}`, String(value)]])),
  );
const tool = (content: object): object => ({
  toolspecific: { ...attributes({ tool: 'rubato', version: 1 }), ...content },
});

function describeRule({ delay, guard, disabling, check, weight, distribution }: Rule): object {
  const { kind: _, ...spread } = distribution ?? {};
  return attributes({
    lower: delay[0],
    upper: delay[1] === Infinity ? 'inf' : delay[1],
    guard: guard && formatFormula(guard),
    disabling,
    check,
    weight,
    ...spread,
  });
}

/** Other tools see a plain place/transition net whose transitions are named after their edges. */
export function writePnml({ name, signals, places, transitions }: Net): string {
  const arcs = transitions.flatMap(({ rules, post }, index) => [
    ...rules.map((rule) => ({
      ...attributes({ id: `p${rule.place}-t${index}`, source: `p${rule.place}`, target: `t${index}` }),
      ...tool({ rule: describeRule(rule) }),
    })),
    ...post.map((place) => attributes({ id: `t${index}-p${place}`, source: `t${index}`, target: `p${place}` })),
  ]);
  const page = {
    '@id': 'page',
    place: places.map((place, index) => ({
      '@id': `p${index}`,
      name: { text: place.name },
      ...(place.marked && { initialMarking: { text: 1 } }),
    })),
    transition: transitions.map((each, index) => ({
      '@id': `t${index}`,
      name: { text: each.name },
      ...tool({ event: attributes({ signal: signals[each.signal]?.name, edge: each.edge, module: each.module }) }),
    })),
    arc: arcs,
  };
  const declared = tool({ signal: signals.map(({ origin: _, ...signal }) => attributes(signal)) });
  const net = {
    ...attributes({ id: 'net', type: 'http://www.pnml.org/version-2009/grammar/ptnet' }),
    name: { text: name },
    ...declared,
    page,
  };
  const builder = new XMLBuilder({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    format: true,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${builder.build({ pnml: { '@xmlns': 'http://www.pnml.org/version-2009/grammar/pnml', net } })}`;
}

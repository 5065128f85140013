// Draws the net, the state graph and the schematic with Graphviz.
import {
  analyseCoding,
  formatBounds,
  formatFormula,
  hasEdges,
  isEnabled,
  isUnbounded,
  kindOf,
  type Net,
  type Netlist,
  namesRead,
  placeNeighbours,
  type Rule,
  type StateGraph,
  signalValue,
} from 'rubato-eda/model';
import { escapeText, Markup } from './markup.ts';

/** Beyond these a picture is unreadable, and its layout takes longer than the flow. */
const MOST_TRANSITIONS = 64;
const MOST_STATES = 48;
const MOST_GATES = 60;

const COLOURS = { input: '#b3261e', output: '#1a4fa0', internal: '#1b7a3d', dummy: '#5a6275' };
const FONT = 'fontname="Helvetica", fontsize=11';

/** A DOT string that shows exactly this text. Graphviz reads both backslashes and entities in labels. */
const quote = (text: string): string => `"${escapeText(text).replaceAll('\\', '\\\\').replaceAll('\n', '\\n')}"`;

function ruleLabel({ guard, delay, check }: Rule): string {
  return [check && 'check', guard && formatFormula(guard), !isUnbounded(delay) && formatBounds(delay)]
    .filter(Boolean)
    .join(' ');
}

/** `weightOf` gives each arc's share of the critical cycle, from 0 to 1. */
export function netDot(net: Net, weightOf: (place: number, transition: number) => number): string[] | undefined {
  if (net.transitions.length > MOST_TRANSITIONS || net.places.length > 3 * MOST_TRANSITIONS) return undefined;
  const { producers, consumers } = placeNeighbours(net);
  const isImplicit = (place: number): boolean => producers[place].length === 1 && consumers[place].length === 1;
  const places = net.places.flatMap(({ marked }, place) =>
    isImplicit(place) ? [] : `p${place} [shape=circle, width=0.22, fixedsize=true, label="${marked ? '●' : ''}"]`,
  );
  const transitions = net.transitions.flatMap((each, index) => [
    `t${index} [shape=plain, label=${quote(each.name)}, fontcolor="${COLOURS[kindOf(net, each)]}"]`,
    ...each.post.flatMap((place) => (isImplicit(place) ? [] : `t${index} -> p${place}`)),
    ...each.rules.map((rule) => {
      const { place } = rule;
      const token = isImplicit(place) && net.places[place].marked ? '● ' : '';
      const weight = weightOf(place, index);
      const critical = weight > 0.05 ? `, color="#e07b00", penwidth=${(1 + 3 * Math.min(1, weight)).toFixed(1)}` : '';
      return `${isImplicit(place) ? `t${producers[place][0]}` : `p${place}`} -> t${index} [label=${quote(token + ruleLabel(rule))}${critical}]`;
    }),
  ]);
  return ['rankdir=LR', ...transitions, ...places];
}

export function stateDot(net: Net, graph: StateGraph): string[] | undefined {
  if (graph.size > MOST_STATES || !hasEdges(graph) || graph.signalCount !== net.signals.length) return undefined;
  const { conflicts, firstWithCode } = analyseCoding(net, graph);
  const disputed = new Set(conflicts.map(({ states }) => firstWithCode[states[0]]));
  const { start, target, transition } = graph.edges;
  const lines = ['rankdir=LR'];
  for (let state = 0; state < graph.size; state++) {
    const code = net.signals.map(
      (_, signal) => (isEnabled(graph, state, signal) ? 'RF' : '01')[signalValue(graph, state, signal)],
    );
    const fill = disputed.has(firstWithCode[state]) ? '#f9c4c0' : '#f5f6f9';
    lines.push(
      `s${state} [shape=box, height=0.25, style=filled, fillcolor="${fill}", penwidth=${state ? 0.5 : 2}, label="${code.join('')}"]`,
    );
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      lines.push(`s${state} -> s${target[edge]} [label=${quote(net.transitions[transition[edge]]?.name ?? '')}]`);
    }
  }
  return lines;
}

export function schematicDot({ inputs, outputs, gates }: Netlist): string[] | undefined {
  if (gates.length > MOST_GATES) return undefined;
  const ids = new Map([...inputs, ...gates.map(({ output }) => output)].map((name, index) => [name, `n${index}`]));
  const pinOf = (pins: Netlist['gates'][number]['pins'], net: string): string =>
    pins?.find(([, on]) => on === net)?.[0] ?? '';
  return [
    'rankdir=LR',
    ...inputs.map((name) => `${ids.get(name)} [shape=plain, label=${quote(name)}, fontcolor="${COLOURS.input}"]`),
    ...gates.flatMap((gate) => [
      `${ids.get(gate.output)} [shape=box, style="rounded,filled", fillcolor="${outputs.includes(gate.output) ? '#dbe7fa' : '#f5f6f9'}", label=${quote(`${gate.output}\n${gate.cell ?? 'gate'} ${formatBounds(gate.rise)}`)}]`,
      ...namesRead(gate).flatMap((name) =>
        name !== gate.output && ids.has(name)
          ? `${ids.get(name)} -> ${ids.get(gate.output)} [label=${quote(pinOf(gate.pins, name))}]`
          : [],
      ),
    ]),
  ];
}

let renderer: ReturnType<typeof import('@viz-js/viz').instance> | undefined;

export async function draw(lines: readonly string[] | undefined): Promise<Markup | undefined> {
  if (!lines) return undefined;
  renderer ??= import('@viz-js/viz').then(({ instance }) => instance());
  const style = `graph [nodesep=0.18, ranksep=0.2, nslimit=2, mclimit=0.3]; node [${FONT}]; edge [${FONT}, fontsize=9, arrowsize=0.6, color="#5a6275"]`;
  const { output } = (await renderer).render(`digraph { ${style}\n${lines.join('\n')} }`, { format: 'svg' });
  return output
    ? new Markup(output.slice(output.indexOf('<svg')).replace(/<!--.*?-->\n?|<title>.*?<\/title>\n?| id="\w+"/gs, ''))
    : undefined;
}

/**
 * The explorer: the timed state graph of an STG by itself, and its faults of safety, consistency, persistence and
 * deadlock.
 *
 * The net is compiled to a system of timed actions (system/), which is searched with zones (search/), and the states
 * are projected onto the signals and places. Invariant: a complete graph has exactly the states and edges that some
 * timed run reaches.
 */
import type { Exploration, ExploreOptions, Finding, Net, Trace } from 'rubato-eda/model';
import { compileAlone } from './alone.ts';
import { Excitation } from './excitation.ts';
import { deadlockOf, Sightings } from './findings.ts';
import { withForesight } from './foresight.ts';
import { searchFully } from './search/search.ts';
import { type Observer, Space } from './search/space.ts';
import { traceOf } from './search/trace.ts';
import { buildGraph, project } from './state-graph.ts';
import { watchTime } from './time-stops.ts';

export function watchAlone(
  net: Net,
  { machine, labelled, withdrawals }: ReturnType<typeof compileAlone>,
  space: Space,
) {
  const { system } = machine;
  const excited = new Uint32Array(Math.max(1, Math.ceil(net.signals.length / 32)));
  const excitation = new Excitation(space, labelled, excited.length);
  const stillExcited = (signal: number, key: Int32Array): boolean => {
    excitation.addExcited(key, excited.fill(0), 0);
    return ((excited[signal >>> 5] >>> signal) & 1) === 1;
  };
  const sightings = new Sightings();
  const deadlock = deadlockOf(net.name);
  const timeStopsIn = watchTime(space, net.name);
  const observer: Observer = {
    inspect(node, key, enabled, count) {
      const stop = timeStopsIn(key);
      if (stop) sightings.add(stop, node);
      for (let at = 0; at < count; at++) if (system.actions[enabled[at]].role !== 'monitor') return;
      if (net.transitions.length > 0) sightings.add(deadlock, node);
    },
    fail(node, move, faults, next) {
      const fatal = faults.filter(({ kind }) => kind === 'unsafe' || kind === 'inconsistent');
      // The machine reuses its list of faults, which looking through dummies changes.
      for (const fault of fatal.length > 0 ? fatal : [...faults]) {
        if (sightings.has(fault)) continue;
        const passesToAnotherEdge = fault.kind === 'not-persistent' && stillExcited(withdrawals.indexOf(fault), next);
        if (!passesToAnotherEdge) sightings.add(fault, node, move);
      }
      if (fatal.length > 0) space.stopped = true;
      return fatal.length === 0;
    },
  };
  return { observer, sightings, excitation };
}

/** The exact timed state graph of a net, and what is wrong with it. */
export function explore(net: Net, options: ExploreOptions = {}): Exploration {
  const alone = compileAlone(net);
  const { machine, steps, visibleBits } = alone;
  const space = new Space(machine, options, options.edgesUpTo);
  const { observer, sightings, excitation } = watchAlone(net, alone, space);
  const { runTo } = searchFully(
    space,
    options.foresight ? withForesight(net, observer, space, options) : observer,
    options.zones,
  );

  const findings = sightings.list.map(({ fault, node, move }): Finding => {
    if (options.traces === false) return fault;
    return { ...fault, trace: traceOf(machine, runTo(node, move), fault.kind === 'too-late') };
  });
  const projection = project(space, visibleBits);
  const searched = { states: projection.table.size, zones: space.zones, findings };
  if (findings.some(({ kind }) => kind === 'unsafe' || kind === 'inconsistent'))
    return { ...searched, status: 'failed' };
  if (space.limit) return { ...searched, status: 'limit', reason: space.limit };

  const transitionOf = new Map([...steps].map(([index, { effect }]) => [effect, index]));
  const transitionOfMove = machine.moves.map(({ effects }) => transitionOf.get(effects[0]) ?? -1);
  const graph = buildGraph(space, projection, excitation, net.signals.length, transitionOfMove);
  if (space.limit) return { ...searched, status: 'limit', reason: space.limit };
  const traceTo = (state: number): Trace =>
    traceOf(machine, runTo(space.firstNodeOf(projection.visible?.indexOf(state) ?? state)), false);
  return { ...searched, status: 'complete', graph, traceTo };
}

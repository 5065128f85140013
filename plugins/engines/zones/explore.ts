/**
 * The explorer: the timed state graph of an STG by itself, and its faults of safety, consistency, persistence and
 * deadlock.
 *
 * The net is compiled to a system of timed actions (system/), which is searched with zones (search/), and the states
 * are projected onto the signals and places. Invariant: a complete graph has exactly the states and edges that some
 * timed run reaches.
 */
import {
  DEFAULT_LIMITS,
  type Exploration,
  type ExploreOptions,
  type Finding,
  type Net,
  type Trace,
  timeScale,
} from 'rubato-eda/model';
import { Excitation } from './excitation.ts';
import { deadlockOf, Sightings } from './findings.ts';
import { searchFully } from './search/search.ts';
import { type Observer, Space } from './search/space.ts';
import { traceOf } from './search/trace.ts';
import { seemsLargerThan } from './size-estimate.ts';
import { buildGraph, project } from './state-graph.ts';
import { addNet, delaysOf } from './system/compile-net.ts';
import { Machine } from './system/machine.ts';
import { type Fault, System } from './system/system.ts';
import { watchTime } from './time-stops.ts';
import { SIZE_ESTIMATE } from './tuning.ts';

function withdrawal({ name, origin }: Net['signals'][number]): Fault {
  const message = `The output ${name} is enabled and then withdrawn, so it is not persistent.`;
  return { kind: 'not-persistent', subject: name, message, ...(origin && { origin }) };
}

/** A net by itself, in which no enabled output may be withdrawn. */
export function compileAlone(net: Net) {
  const system = new System(timeScale(delaysOf(net)));
  const wires = net.signals.map(({ name, initial }) => system.addWire(name, initial));
  const { steps, visibleBits } = addNet(system, { net, wires, side: 'environment' });
  const labelled = [...steps].map(([index, step]) => ({ ...step, signal: net.transitions[index].signal }));
  const withdrawals = net.signals.map(withdrawal);
  for (const { signal, condition } of labelled) {
    if (signal < 0 || net.signals[signal].kind === 'input') continue;
    system.commitments.push({ when: condition, wire: signal, fault: withdrawals[signal] });
  }
  return { machine: new Machine(system), steps, labelled, withdrawals, visibleBits };
}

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

/** Gives up early on a search that would only reach its limit. */
function withForesight(
  observer: Observer,
  space: Space,
  { maxStates = DEFAULT_LIMITS.maxStates }: ExploreOptions,
): Observer {
  let hasLooked = false;
  return {
    fail: observer.fail,
    inspect(node, key, enabled, count) {
      observer.inspect(node, key, enabled, count);
      if (hasLooked || space.states.size < SIZE_ESTIMATE.afterStates) return;
      hasLooked = true;
      // A machine of its own leaves the search's moves as they are.
      if (seemsLargerThan(new Machine(space.machine.system), SIZE_ESTIMATE.safety * maxStates))
        space.giveUp(`random runs show far more than ${maxStates} states`);
    },
  };
}

/** The exact timed state graph of a net, and what is wrong with it. */
export function explore(net: Net, options: ExploreOptions = {}): Exploration {
  const alone = compileAlone(net);
  const { machine, steps, visibleBits } = alone;
  const space = new Space(machine, options, options.edgesUpTo);
  const { observer, sightings, excitation } = watchAlone(net, alone, space);
  const { runTo } = searchFully(
    space,
    options.foresight ? withForesight(observer, space, options) : observer,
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

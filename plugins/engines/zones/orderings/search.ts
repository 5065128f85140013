/**
 * Verification under relative timing: a search with delays ignored, in which monitors hold the orderings.
 *
 * Invariant: for any delays that meet the orderings, every timed run is a run of this search.
 */
import type { Finding, PathPair, Trace, Verdict, VerifyOptions } from 'rubato-eda/model';
import { faultsAtRest } from '../at-rest.ts';
import type { Sighting } from '../findings.ts';
import { Space } from '../search/space.ts';
import { Outputs } from '../starvation/outputs.ts';
import type { Move } from '../system/machine.ts';
import type { Fault } from '../system/system.ts';
import { ORDERINGS } from '../tuning.ts';
import { Monitors } from './monitors.ts';
import type { UntimedDesign } from './untimed-design.ts';

/** Breadth first. Gives the first sighting of each fault by each action. */
function search(
  { design, closed, edges }: UntimedDesign,
  space: Space,
  monitors: Monitors,
  goesOn: boolean,
): Sighting[] {
  const { machine, states } = space;
  const faultsIn = faultsAtRest(design.spec, closed);
  const sightings: Sighting[] = [];
  const seen = new Map<Fault, Set<number>>();
  let enough = Infinity;
  const report = (fault: Fault, node: number, move?: Move): void => {
    const actions = seen.get(fault) ?? new Set();
    if (actions.has(move?.action ?? -1)) return;
    seen.set(fault, actions.add(move?.action ?? -1));
    sightings.push({ fault, node, move });
    enough = Math.min(enough, goesOn ? ORDERINGS.growthAfterFailure * node + ORDERINGS.statesAfterFailure : 0);
  };
  const key = monitors.initial(machine.start);
  const next = key.slice();
  const enabled = new Int32Array(machine.system.actions.length);
  space.addState(key);
  space.addNode(-1, -1);
  for (const ban of machine.system.forbidden) if (machine.breaks(ban, key)) return [{ fault: ban.fault, node: 0 }];
  for (let state = 0; state < Math.min(states.size, enough) && !space.stopped; state++) {
    states.read(state, key);
    monitors.enter(key);
    const count = machine.enabledIn(key, enabled);
    for (const fault of faultsIn(key, enabled, count)) report(fault, state);
    for (let at = 0; at < count; at++) {
      const edge = edges.madeBy(enabled[at], key);
      if (monitors.holdsBack(edge)) continue;
      for (const move of machine.movesOf(key, enabled[at])) {
        const faulty = machine.apply(key, move, next);
        if (faulty) {
          report(machine.faults[0], state, move);
          continue;
        }
        monitors.follow(key, move, edge, next, machine.words);
        const target = space.addState(next);
        if (target === space.parents.length) space.addNode(state, move.id);
        space.addEdge(state, move.id, target);
      }
    }
    space.account(0);
  }
  return sightings;
}

/** The search has runs that given delays may lack, so an output must come on every fair one. Arbitration need not be fair. */
function starvedOutputs({ design, closed }: UntimedDesign, space: Space): Sighting[] {
  const outputs = new Outputs(space, closed.specTransitions);
  const arbitrates = design.netlist?.gates.some(({ mutex, wait }) => mutex !== undefined || wait);
  const starved = [...outputs.neverMade(), ...outputs.owedForEver(), ...(arbitrates ? [] : outputs.passedOver())];
  return starved.map(({ fault, state }) => ({ fault, node: state }));
}

function findingOf(untimed: UntimedDesign, space: Space, { fault, node, move }: Sighting): Finding {
  const line = space.lineTo(node).map((each) => space.machine.moves[space.moves.items[each]]);
  return { ...fault, trace: untimed.traceOf(move ? [...line, move] : line) };
}

/** The verdict, and the states behind it. */
export function searchUnder(
  untimed: UntimedDesign,
  orderings: readonly PathPair[],
  options: VerifyOptions,
): { verdict: Verdict; space: Space } {
  const { machine, edges } = untimed;
  const { maxFindings = 1 } = options;
  const monitors = new Monitors(edges, orderings, machine.words);
  const space = new Space(machine, options, Infinity, monitors.words);
  let sightings = search(untimed, space, monitors, maxFindings > 1);
  if (sightings.length === 0 && !space.limit) sightings = starvedOutputs(untimed, space);
  const findings = sightings.slice(0, maxFindings).map((each) => findingOf(untimed, space, each));
  const result = { exact: false, method: 'untimed search under orderings', findings, states: space.states.size };
  if (findings.length > 0) return { verdict: { ...result, status: 'fail' }, space };
  return { verdict: { ...result, status: space.limit ? 'limit' : 'pass', reason: space.limit }, space };
}

/** Whether the monitors hold back no event of a run. */
export function allowsRun(untimed: UntimedDesign, orderings: readonly PathPair[], trace: Trace): boolean {
  const { machine, edges } = untimed;
  const monitors = new Monitors(edges, orderings, machine.words);
  let key = monitors.initial(machine.start);
  for (const move of untimed.movesOf(trace)) {
    const edge = edges.madeBy(move.action, key);
    monitors.enter(key);
    if (monitors.holdsBack(edge)) return false;
    const next = key.slice();
    machine.apply(key, move, next);
    monitors.follow(key, move, edge, next, machine.words);
    key = next;
  }
  return true;
}

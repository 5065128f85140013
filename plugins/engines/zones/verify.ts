/**
 * The exact verifier: timed conformance of a design to its specification. After Yoneda, Zhou and Schlingloff,
 * "Verification of bounded delay asynchronous circuits with timed traces", with the timing failures of Pradubsuwun,
 * Yoneda and Myers, "Partial order reduction for detecting safety and timing failures of timed circuits".
 *
 * The closed system is searched for hazards and failures, and its graph then for outputs that never come. Invariant: a
 * pass comes only from a search that ran to its end, and a failure of a search comes with a real run.
 */
import type { Design, Finding, Net, Verdict, VerifyOptions } from 'rubato-eda/model';
import { lostBranches } from './assumptions.ts';
import { faultsAtRest } from './at-rest.ts';
import { deadlockOf, faultName, type Sighting, Sightings } from './findings.ts';
import { specFirings } from './firings.ts';
import { neverFired } from './progress.ts';
import { findFaultyRun } from './random-runs.ts';
import { NoRealRun } from './reduction/real-run.ts';
import { searchReduced } from './reduction/reduced-search.ts';
import type { Firing } from './search/schedule.ts';
import { type Searched, searchFully } from './search/search.ts';
import { type Observer, Space } from './search/space.ts';
import { traceOf } from './search/trace.ts';
import { Outputs, type Starved } from './starvation/outputs.ts';
import { type ClosedSystem, compileDesign } from './system/compile-design.ts';
import { Machine } from './system/machine.ts';
import type { Fault } from './system/system.ts';
import { watchTime } from './time-stops.ts';
import { REDUCTION } from './tuning.ts';
import { checkWiring } from './wiring.ts';

function watch(spec: Net, closed: ClosedSystem, space: Space, report: (sighting: Sighting) => void): Observer {
  const faultsIn = faultsAtRest(spec, closed);
  const timeStopsIn = watchTime(space, spec.name);
  return {
    inspect(node, key, enabled, count) {
      const stop = timeStopsIn(key);
      if (stop) report({ fault: stop, node });
      for (const fault of faultsIn(key, enabled, count)) report({ fault, node });
    },
    fail(node, move, faults) {
      for (const fault of faults) if (!space.stopped) report({ fault, node, move });
      return false;
    },
  };
}

/** In order of time, a path may show another fault before the one that it was found for. That one is the finding. */
function findingOf(machine: Machine, fault: Fault, run: readonly Firing[]): Finding {
  let key = machine.start;
  for (const [index, { move }] of run.entries()) {
    const next = key.slice();
    const faulty = machine.apply(key, move, next);
    if (faulty) {
      const first = machine.faults.includes(fault) ? fault : machine.faults[0];
      return { ...first, trace: traceOf(machine, run.slice(0, index + 1), first.kind === 'too-late') };
    }
    key = next;
  }
  return { ...fault, trace: traceOf(machine, run, false) };
}

/** Ages are looked at only if the whole graph of the states shows nothing. */
function starvedOutputs(outputs: Outputs, { promptOutputs, fairOutputs }: VerifyOptions, reduced: boolean): Starved[] {
  const starved = [
    ...outputs.neverMade(),
    ...(promptOutputs ? outputs.withheld() : []),
    ...(promptOutputs || fairOutputs ? outputs.passedOver() : []),
    ...outputs.owedForEver(),
  ];
  return starved.length > 0 || reduced ? starved : outputs.owedForEverInTime();
}

function checkBranches(
  design: Design,
  closed: ClosedSystem,
  space: Space,
  options: VerifyOptions,
  report: (sighting: Sighting) => void,
): void {
  const lost = lostBranches(design, { space, steps: closed.specTransitions }, options, (free) => {
    const search = searchDesign(free, { ...options, maxFindings: 1 });
    return search.verdict.status === 'pass' ? specFirings(search.space, search.closed.specTransitions) : undefined;
  });
  if (typeof lost === 'string') {
    space.giveUp(lost);
    return;
  }
  const idle = lost.length > 0 ? neverFired(space, closed.specTransitions) : [];
  for (const subject of lost) {
    const message = `The assumptions rule out ${subject}, a branch of the specification.`;
    const offer = idle.find(({ step }) => step.name === subject);
    report({ fault: { kind: 'environment', subject, message }, node: offer ? space.firstNodeOf(offer.state) : 0 });
  }
}

export interface Search {
  readonly verdict: Verdict;
  readonly closed: ClosedSystem;
  readonly space: Space;
}

/** One search of a design whose wiring is right. A reduced one that cannot settle the verdict gives nothing. */
export function searchDesign(design: Design, options: VerifyOptions, reduced: true): Search | undefined;
export function searchDesign(design: Design, options: VerifyOptions): Search;
export function searchDesign(design: Design, options: VerifyOptions, reduced = false): Search | undefined {
  const maxFindings = reduced ? 1 : (options.maxFindings ?? 1);
  const closed = compileDesign(design, options);
  const machine = new Machine(closed.system);
  let space = new Space(machine, options);
  const sightings = new Sightings();
  const report = ({ fault, node, move, run }: Sighting): void => {
    if (sightings.list.length < maxFindings) sightings.add(fault, node, move, run);
    if (sightings.list.length >= maxFindings) space.stopped = true;
  };
  for (const ban of closed.system.forbidden)
    if (machine.breaks(ban, machine.start)) report({ fault: ban.fault, node: 0 });
  const begin = (): [Space, Observer] => {
    space = new Space(machine, options);
    return [space, watch(design.spec, closed, space, report)];
  };
  const watched = closed.specTransitions.map(({ condition }) => condition);
  let searched: Searched | undefined;
  if (sightings.list.length > 0) searched = { method: 'initial state', runTo: () => [] };
  else if (reduced) searched = searchReduced(machine, watched, begin);
  else searched = searchFully(...begin(), options.zones);
  if (!searched) return undefined;
  if (sightings.list.length === 0 && !space.limit) {
    const outputs = new Outputs(space, closed.specTransitions);
    for (const { fault, state, run } of starvedOutputs(outputs, options, reduced))
      report({ fault, node: space.firstNodeOf(state), run });
    if (!space.stopped) checkBranches(design, closed, space, options, report);
    // What never happens is judged on the whole graph.
    if (reduced && (sightings.list.length > 0 || outputs.needsWholeGraph())) return undefined;
  }

  let found: Finding[];
  try {
    found = sightings.list.map(({ fault, node, move, run }) =>
      findingOf(machine, fault, run ?? searched.runTo(node, move)),
    );
  } catch (error) {
    if (error instanceof NoRealRun) return undefined;
    throw error;
  }
  const findings = found.filter(
    (finding, index) => found.findIndex((each) => faultName(each) === faultName(finding)) === index,
  );
  const status = findings.length > 0 ? 'fail' : space.limit ? 'limit' : 'pass';
  const verdict = { status, exact: true, method: searched.method, findings, states: space.states.size } as const;
  return { verdict: status === 'limit' ? { ...verdict, reason: space.limit } : verdict, closed, space };
}

function tryRandomRuns(design: Design, options: VerifyOptions): Verdict | undefined {
  const closed = compileDesign(design, options);
  const machine = new Machine(closed.system);
  const faultsIn = faultsAtRest(design.spec, closed);
  let stuck = deadlockOf(design.spec.name);
  const run = findFaultyRun(machine, (key, enabled) => {
    const [fault] = faultsIn(key, enabled, enabled.length);
    stuck = fault ?? stuck;
    return fault !== undefined;
  });
  return (
    run && {
      status: 'fail',
      exact: true,
      method: 'a random run',
      findings: [findingOf(machine, stuck, run)],
      states: 0,
    }
  );
}

export function wiringVerdict(design: Design, { separations = [] }: VerifyOptions): Verdict | undefined {
  const findings = checkWiring(design, separations);
  return findings.length > 0 ? { status: 'fail', exact: true, method: 'wiring check', findings, states: 0 } : undefined;
}

/** The exact timed check of a design, closed with its specification. */
export function verify(design: Design, options: VerifyOptions = {}): Verdict {
  const { reduction = 'auto', maxStates = Infinity, maxMegabytes = Infinity } = options;
  const miswired = wiringVerdict(design, options);
  if (miswired) return miswired;
  const small = maxStates <= REDUCTION.startsBeyond.maxStates || maxMegabytes <= REDUCTION.startsBeyond.maxMegabytes;
  if (reduction === 'none' || options.promptOutputs || (reduction === 'auto' && small)) {
    const { verdict } = searchDesign(design, options);
    return (verdict.status === 'limit' && options.likelyFaulty && tryRandomRuns(design, options)) || verdict;
  }
  if (reduction === 'auto') {
    const short = searchDesign(design, { ...options, ...REDUCTION.startsBeyond }).verdict;
    if (short.status !== 'limit') return short;
    const failure = tryRandomRuns(design, options);
    if (failure) return failure;
  }
  const reduced = searchDesign(design, options, true)?.verdict;
  if (reduced && reduced.status !== 'limit') return reduced;
  return searchDesign(design, options).verdict;
}

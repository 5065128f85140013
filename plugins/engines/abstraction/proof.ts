/**
 * Assume-guarantee verification, after Zheng, Mercer and Myers, "Automatic abstraction for verification of timed
 * circuits and systems". The outputs are divided into blocks, each of which is verified with the others taken to keep
 * to the specification (blocks.ts).
 *
 * Invariant: there is a pass only if every block passes, every place and signal of the specification was checked in
 * some block, and the specification cannot deadlock. Anything else gives no verdict at all.
 */
import {
  addBounds,
  type Bounds,
  type Design,
  type Explorer,
  type Gate,
  hullOf,
  isDriven,
  type Net,
  type Netlist,
  namesRead,
  type Rule,
  support,
  type Transition,
  type Verdict,
  type VerifyOptions,
} from 'rubato-eda/model';
import { type BlockJob, type BlockResult, gatesBehind, projectorOf } from './blocks.ts';
import { TUNING } from './tuning.ts';

/** Whether the blocks of a design, taken together, speak of all that the exact check would. */
function isDivisible(
  { spec, netlist, logic, modules = [] }: Design,
  { separations = [], gatesNarrowed }: VerifyOptions,
): boolean {
  const driven = spec.signals.flatMap(({ name, kind }) => (kind === 'input' ? [] : name));
  const projector = projectorOf(spec);
  if (modules.length > 0 || separations.length > 0) return false;
  if (netlist && logic) return false;
  // What a WAIT is excused depends on all the gates that read its level, which no block has.
  if (netlist?.gates.some(({ wait }) => wait)) return false;
  if (!netlist && !logic) return false;
  if (!netlist) return String(logic?.equations.map(({ signal }) => signal).sort()) === String(driven.toSorted());
  const chooses =
    projector.consumers.some(({ length }) => length > 1) ||
    spec.transitions.some(({ rules }) => rules.some(({ guard }) => guard));
  const gates = new Set(gatesBehind(netlist, spec, driven).map(({ output }) => output));
  // A gate does not wait for a dummy, so no other block may count on that time.
  const waits = driven.some((name) =>
    [...projector.coneOf(projector.signalIndex.get(name) ?? 0)].some(
      (index) => spec.transitions[index].signal < 0 && spec.transitions[index].rules.some(({ delay }) => delay[0] > 0),
    ),
  );
  return (
    gates.size === netlist.gates.length &&
    driven.every((name) => gates.has(name)) &&
    !waits &&
    !(chooses && (netlist.environment.length > 0 || gatesNarrowed))
  );
}

/** Whether transitions that take no time might feed each other for ever. No block need see all of such a loop. */
function mayStopTime({ spec, netlist }: Design): boolean {
  const { producers } = projectorOf(spec);
  const assumed = new Map(netlist?.environment.map(({ transition, delay }) => [transition, delay]));
  const gates = new Map(netlist?.gates.map((gate) => [gate.output, gate]));
  const isInstant = ({ name, signal, rules }: Transition): boolean => {
    const gate = gates.get(spec.signals[signal]?.name);
    if (gate) return gate.instant || gate.rise[1] === 0 || gate.fall[1] === 0;
    return rules.every(({ delay, check }) => check || (assumed.get(name) ?? delay)[1] === 0);
  };
  const open = new Set([...spec.transitions.keys()].filter((index) => isInstant(spec.transitions[index])));
  const isFed = ({ place, check }: Rule): boolean => check || producers[place].some((index) => open.has(index));
  for (let before = -1; before !== open.size; ) {
    before = open.size;
    for (const index of open) if (!spec.transitions[index].rules.every(isFed)) open.delete(index);
  }
  return open.size > 0;
}

/** The shortest and the longest path from the signals to an output. It is only a guess, which the output's block checks. */
function pathDelay(gates: readonly Gate[]): Bounds {
  const named = new Map(gates.map((gate) => [gate.output, gate]));
  const known = new Map<string, Bounds | undefined>();
  const delayTo = (gate: Gate): Bounds | undefined => {
    if (known.has(gate.output)) return known.get(gate.output);
    known.set(gate.output, undefined);
    const before = namesRead(gate)
      .map((name): Bounds | undefined => (named.has(name) ? delayTo(named.get(name) ?? gate) : [0, 0]))
      .filter((each) => each !== undefined);
    known.set(
      gate.output,
      addBounds(before.length > 0 ? hullOf(before) : [0, 0], gate.instant ? [0, 0] : hullOf([gate.rise, gate.fall])),
    );
    return known.get(gate.output);
  };
  return delayTo(gates[0]) ?? [0, Infinity];
}

/** The specification with the netlist's assumptions, and if `real`, with the delays of the gates on its outputs. */
function contractOf(spec: Net, netlist: Netlist, real: boolean): Net {
  const assumed = new Map(netlist.environment.map(({ transition, delay }) => [transition, delay]));
  const delays = spec.signals.map(({ name, kind }) =>
    real && kind !== 'input' ? pathDelay(gatesBehind(netlist, spec, [name])) : undefined,
  );
  const transitions = spec.transitions.map((each) => {
    const delay = isDriven(spec, each) ? delays[each.signal] : assumed.get(each.name);
    return delay ? { ...each, rules: each.rules.map((rule) => (rule.check ? rule : { ...rule, delay })) } : each;
  });
  return { ...spec, transitions };
}

/** One for each small module of the hierarchy, and for each other output. */
function blocksOf({ signals }: Net, netlist?: Netlist): string[][] {
  const moduleOf = new Map(netlist?.gates.map(({ output, module }) => [output, module]));
  const groups = new Map<string | undefined, string[]>();
  for (const { name } of signals.filter(({ kind }) => kind !== 'input')) {
    const group = groups.get(moduleOf.get(name)) ?? [];
    group.push(name);
    groups.set(moduleOf.get(name), group);
  }
  return [...groups].flatMap(([module, names]) =>
    module !== undefined && names.length <= TUNING.mostOutputsInBlock ? [names] : names.map((name) => [name]),
  );
}

/** A marked graph without guards goes on for ever if every transition can fire once, whatever its delays. */
function isLiveMarkedGraph(spec: Net): boolean {
  const { producers, consumers } = projectorOf(spec);
  const waiting = spec.transitions.map(
    ({ rules }) => rules.filter(({ place, check }) => !check && !spec.places[place].marked).length,
  );
  const plain = spec.transitions.every(
    ({ rules }) =>
      rules.some(({ check }) => !check) &&
      rules.every(({ place, guard }) => !guard && producers[place].length === 1 && consumers[place].length === 1),
  );
  if (!plain) return false;
  const fired = [...waiting.keys()].filter((index) => waiting[index] === 0);
  for (const index of fired) {
    for (const place of spec.transitions[index].post.filter((each) => !spec.places[each].marked)) {
      for (const next of consumers[place]) {
        if (!spec.transitions[next].rules.some((rule) => rule.place === place && !rule.check)) continue;
        waiting[next]--;
        if (waiting[next] === 0) fired.push(next);
      }
    }
  }
  return fired.length === spec.transitions.length;
}

/** No block shows a deadlock of the whole specification, so that is ruled out by its structure or by a search. */
function isDeadlockFree(spec: Net, options: VerifyOptions, explorer: Explorer): boolean {
  if (isLiveMarkedGraph(spec)) return true;
  const alone = explorer.focus?.(spec, { signals: [], outputs: [] }, options);
  return alone?.status === 'complete' && !alone.findings.some(({ kind }) => kind === 'deadlock');
}

/** The signals of the transitions next to a place, and of their guards. */
function signalsAround(spec: Net, place: number): number[] {
  const { producers, consumers, signalIndex } = projectorOf(spec);
  const near = [...producers[place], ...consumers[place]].map((index) => spec.transitions[index]);
  const own = near.map(({ signal }) => signal).filter((signal) => signal >= 0);
  const guards = near.flatMap(({ rules }) => rules.flatMap(({ guard }) => guard ?? []));
  const read = guards.flatMap((guard) => support(guard)).flatMap((name) => signalIndex.get(name) ?? []);
  return [...new Set([...own, ...read])].sort((a, b) => a - b);
}

/** For each place and signal that no block has checked, the signals that a block needs in order to check it. */
function uncheckedGroups(spec: Net, results: readonly BlockResult[]): number[][] {
  const { consumers } = projectorOf(spec);
  const places = new Set(results.flatMap((each) => each.places));
  const signals = new Set(results.flatMap((each) => each.signals));
  const openPlaces = [...spec.places.keys()].filter((place) => consumers[place].length > 0 && !places.has(place));
  const openSignals = [...spec.signals.keys()].filter((signal) => !signals.has(signal));
  const groups = [...openPlaces.map((place) => signalsAround(spec, place)), ...openSignals.map((signal) => [signal])];
  return [...new Map(groups.map((group) => [String(group), group])).values()];
}

/** What the blocks may assume of each other: the delays of the gates, or else the bounds of the specification. */
function contractsOf({ spec, netlist }: Design, { outputBounds }: VerifyOptions): Net[] {
  if (!netlist) return [spec];
  const specified = contractOf(spec, netlist, false);
  return outputBounds ? [specified] : [contractOf(spec, netlist, true), specified];
}

/** Yields blocks to be verified, and ends with a pass, or with nothing if the blocks prove nothing. */
export function* proveByBlocks(
  design: Design,
  options: VerifyOptions,
  explorer: Explorer,
): Generator<BlockJob[], Verdict | undefined, BlockResult[]> {
  if (!isDivisible(design, options) || mayStopTime(design)) return undefined;
  for (const spec of contractsOf(design, options)) {
    const common = { design: { ...design, spec }, options: { glitches: options.glitches } };
    const jobs: BlockJob[] = blocksOf(spec, design.netlist).map((outputs) => ({ ...common, outputs }));
    const stride = Math.ceil(jobs.length / TUNING.firstBlocks);
    const goesFirst = (at: number): boolean => at % stride === stride >> 1;

    const first = yield jobs.filter((_, at) => goesFirst(at));
    if (!first.every(({ proven }) => proven)) continue;
    const others = yield jobs.filter((_, at) => !goesFirst(at));
    if (!others.every(({ proven }) => proven)) continue;
    const results = [...first, ...others];
    const ofSpec = yield uncheckedGroups(spec, results).map((signals) => ({ ...common, outputs: [], signals }));
    results.push(...ofSpec);
    if (uncheckedGroups(spec, results).length > 0) continue;
    if (!isDeadlockFree(spec, options, explorer)) continue;
    return {
      status: 'pass',
      exact: true,
      method: `abstraction into ${jobs.length} blocks`,
      findings: [],
      states: results.reduce((sum, { states }) => sum + states, 0),
    };
  }
  return undefined;
}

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

const LARGEST_MODULE = 6;
const FIRST_BLOCKS = 4;

/** Whether the blocks of a design, taken together, speak of all that the exact check would. */
function isDivisible(
  { spec, netlist, logic, modules = [] }: Design,
  { separations = [], gatesNarrowed }: VerifyOptions,
): boolean {
  const driven = spec.signals.flatMap(({ name, kind }) => (kind === 'input' ? [] : name));
  const projector = projectorOf(spec);
  if (modules.length > 0 || separations.length > 0 || !netlist === !logic) return false;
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
  for (const { name } of signals.filter(({ kind }) => kind !== 'input'))
    groups.get(moduleOf.get(name))?.push(name) ?? groups.set(moduleOf.get(name), [name]);
  return [...groups].flatMap(([module, names]) =>
    module !== undefined && names.length <= LARGEST_MODULE ? [names] : names.map((name) => [name]),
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
  const fired = [...waiting.keys()].filter((index) => waiting[index] === 0);
  for (const index of plain ? fired : []) {
    for (const place of spec.transitions[index].post.filter((each) => !spec.places[each].marked)) {
      for (const next of consumers[place])
        if (spec.transitions[next].rules.some((rule) => rule.place === place && !rule.check) && --waiting[next] === 0)
          fired.push(next);
    }
  }
  return plain && fired.length === spec.transitions.length;
}

/** Yields blocks to be verified, and ends with a pass, or with nothing if the blocks prove nothing. */
export function* proveByBlocks(
  design: Design,
  options: VerifyOptions,
  explorer: Explorer,
): Generator<BlockJob[], Verdict | undefined, BlockResult[]> {
  if (!isDivisible(design, options) || mayStopTime(design)) return undefined;
  const { netlist } = design;
  const contracts = !netlist
    ? [design.spec]
    : (options.outputBounds ? [false] : [true, false]).map((real) => contractOf(design.spec, netlist, real));
  for (const spec of contracts) {
    const common = { design: { ...design, spec }, options: { glitches: options.glitches } };
    const { producers, consumers, signalIndex } = projectorOf(spec);
    const jobs: BlockJob[] = blocksOf(spec, netlist).map((outputs) => ({ ...common, outputs }));
    const results: BlockResult[] = [];
    // A few blocks from all over go first, since a design that cannot be divided fails in most of them.
    const stride = Math.ceil(jobs.length / FIRST_BLOCKS);
    for (const first of [true, false]) {
      if (results.every(({ proven }) => proven))
        results.push(...(yield jobs.filter((_, at) => (at % stride === stride >> 1) === first)));
    }
    if (!results.every(({ proven }) => proven)) continue;
    const around = (place: number): number[] => {
      const near = [...producers[place], ...consumers[place]].map((index) => spec.transitions[index]);
      const guards = near.flatMap(({ rules }) =>
        rules.flatMap(({ guard }) => (guard ? support(guard).flatMap((name) => signalIndex.get(name) ?? []) : [])),
      );
      return [...new Set([...near.flatMap(({ signal }) => (signal < 0 ? [] : signal)), ...guards])].sort(
        (a, b) => a - b,
      );
    };
    const unchecked = (): number[][] => {
      const places = new Set(results.flatMap((each) => each.places));
      const signals = new Set(results.flatMap((each) => each.signals));
      const open = [...spec.places.keys()].filter((place) => consumers[place].length > 0 && !places.has(place));
      const groups = [
        ...open.map(around),
        ...[...spec.signals.keys()].flatMap((signal) => (signals.has(signal) ? [] : [[signal]])),
      ];
      return [...new Map(groups.map((group) => [String(group), group])).values()];
    };
    results.push(...(yield unchecked().map((signals) => ({ ...common, outputs: [], signals }))));
    if (unchecked().length > 0) continue;
    const alone = isLiveMarkedGraph(spec) ? undefined : explorer.focus?.(spec, { signals: [], outputs: [] }, options);
    if (
      !isLiveMarkedGraph(spec) &&
      (alone?.status !== 'complete' || alone.findings.some(({ kind }) => kind === 'deadlock'))
    )
      continue;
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

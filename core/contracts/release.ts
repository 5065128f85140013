// Verifies the release of a reset, whose edge reaches the gates through their real delays while the first events begin.
import { type ResetAnalysis, waitsAfterRelease } from '../algorithms/index.ts';
import {
  and,
  type Design,
  type Gate,
  type Net,
  type Netlist,
  nameSupply,
  type Rule,
  type Transition,
  UNBOUNDED,
  type Verdict,
  variable,
} from '../model/index.ts';
import { verifyAtCorners } from './verify-corners.ts';

type Circuit = Design & { readonly netlist: Netlist };

/** The specification whose environment starts at some time from `wait` on, which a further input marks by rising. */
function startedLate(spec: Net, start: string, wait: number): Net {
  const guarded = (rule: Rule): Rule =>
    rule.check ? rule : { ...rule, guard: rule.guard ? and([rule.guard, variable(start)]) : variable(start) };
  const transitions = spec.transitions.map((each) =>
    waitsAfterRelease(spec, each) ? { ...each, rules: each.rules.map(guarded) } : each,
  );
  const rules: Rule[] = [{ place: spec.places.length, delay: [wait, UNBOUNDED[1]] }];
  const rise: Transition = { name: `${start}+`, signal: spec.signals.length, edge: '+', rules, post: [] };
  return {
    ...spec,
    signals: [...spec.signals, { name: start, kind: 'input', initial: 0 }],
    places: [...spec.places, { name: nameSupply(spec.places.map(({ name }) => name))(start), marked: true }],
    transitions: [...transitions, rise],
  };
}

/** The design at the instant of the release: the reset has its new value, and every other net still the one it held. */
function atRelease(design: Circuit, { held }: ResetAnalysis, wait: number): Circuit {
  const { spec, netlist } = design;
  // An instant gate is part of its readers, so one that has followed the release already stays as it is.
  const isKept = ({ output, instant }: Gate): boolean =>
    output === netlist.reset?.net || (netlist.start === 'at-release' && instant === true);
  const gates = netlist.gates.map((gate) =>
    isKept(gate) ? gate : { ...gate, initial: held.get(gate.output) ?? gate.initial },
  );
  if (wait === 0) return { ...design, netlist: { ...netlist, gates } };
  const names = [...spec.signals.map(({ name }) => name), ...gates.map(({ output }) => output)];
  const start = nameSupply(names)('environment_started');
  const inputs = [...netlist.inputs, start];
  return { ...design, spec: startedLate(spec, start, wait), netlist: { ...netlist, inputs, gates } };
}

/**
 * What must be searched to verify the release. A circuit that rests in its initial state needs no search if the
 * environment waits long enough: no signal moves during the release, which ends in that state.
 */
export function releaseToSearch(design: Circuit, analysis: ResetAnalysis, wait: number): Circuit | undefined {
  return analysis.isAtRest && wait >= analysis.releaseTime ? undefined : atRelease(design, analysis, wait);
}

/** For a circuit that is verified from its initial state, and whose reset settles every net. */
export function verifyRelease(
  design: Circuit,
  analysis: ResetAnalysis,
  wait: number,
  verify: (design: Design) => Verdict,
): Verdict {
  const searched = releaseToSearch(design, analysis, wait);
  if (!searched) return { status: 'pass', exact: true, method: 'ternary simulation', findings: [], states: 0 };
  return verifyAtCorners(searched, verify);
}

/** The first whole time after the release has passed through every gate. For an unbounded one there is none. */
export const fullWait = ({ releaseTime }: ResetAnalysis): number =>
  releaseTime < Infinity ? Math.floor(releaseTime) + 1 : 0;

/** The full wait, or else none: a timed circuit that starts by itself may count on its inputs to keep up. */
export function findWait(
  design: Circuit,
  analysis: ResetAnalysis,
  verify: (design: Design) => Verdict,
): { wait: number; verdict: Verdict } {
  const wait = fullWait(analysis);
  const verdict = verifyRelease(design, analysis, wait, verify);
  if (verdict.status !== 'fail' || wait === 0) return { wait, verdict };
  const prompt = verifyRelease(design, analysis, 0, verify);
  return prompt.status === 'pass' ? { wait: 0, verdict: prompt } : { wait, verdict };
}

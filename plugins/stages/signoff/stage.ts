// The stage `signoff`: refuses a proof that need not hold on the chip, and reports the margin of one that does.
import {
  type Diagnostic,
  RealDelays,
  releaseToSearch,
  reportFinding,
  reportOverloads,
  reportProof,
  reportVerdict,
  type StageRun,
  verifyAtCorners,
  verifyRelease,
  watching,
} from 'rubato-eda';
import {
  type Constraints,
  type Design,
  designFingerprint,
  type Net,
  type Netlist,
  releasePremises,
  type Verdict,
} from 'rubato-eda/model';
import type { signoffStage } from './declaration.ts';
import { findMargin, type Margin } from './margin.ts';
import { refuseNarrowed } from './narrowed.ts';
import { planStart, reportUnreset, type Start } from './start.ts';

type Premise = NonNullable<Constraints['premises']>[number];

const percent = (fraction: number): string => `${Math.round(100 * fraction)}%`;

function refuseUnproven(spec: Net, netlist: Netlist, { status, design }: Verdict): Diagnostic[] {
  const refuse = (message: string, hint: string): Diagnostic[] => [
    { severity: 'error', code: 'signoff.unproven', message, hint },
  ];
  if (status !== 'pass' || design !== designFingerprint(spec, netlist))
    return refuse('this netlist has not passed verification', 'Put the stage verify right before signoff.');
  if (!netlist.guessed) return [];
  const message = `the proof rests on a guess at how these nets start: ${netlist.guessed.join(', ')}`;
  return refuse(message, 'Name the reset port in netlist.reset.');
}

function describeMargin({ margin, beyond }: Margin): Diagnostic[] {
  const message = `the circuit verifies at every corner with a spread of ${percent(margin)}`;
  const found: Diagnostic = { severity: 'info', code: 'signoff.margin', message };
  if (!beyond) return [found];
  const { status, findings, reason, exact } = beyond.verdict;
  const where = `at a spread of ${percent(beyond.spread)}`;
  if (status === 'limit' || findings.length === 0) {
    const message = `the margin may be greater, since there is no verdict ${where}: ${reason}`;
    const hint = 'Raise verify.maxStates or verify.maxMegabytes.';
    return [found, { severity: 'warning', code: 'signoff.limit', message, hint }];
  }
  const failure = reportFinding('verify', findings[0], 'info');
  const race = `the tightest race ${exact ? 'is' : 'may be'} lost ${where}: ${failure.message}`;
  return [found, { ...failure, code: 'signoff.race', message: race }];
}

function reportLateStart(verdict: Verdict, reset: string, { wait }: Start): ReturnType<typeof reportVerdict> {
  const { status, diagnostics = [] } = reportVerdict(verdict);
  const when = wait > 0 ? `${wait} or more after` : 'at';
  const hint = 'Give the wait that was promised, by netlist.assumptions or netlist.resetWait.';
  const explained = diagnostics.map((each) => ({
    ...each,
    message: `If the environment starts ${when} the release of ${reset}: ${each.message}`,
    ...(verdict.status === 'fail' && { hint }),
  }));
  return { status, diagnostics: explained };
}

/**
 * All that the pass rests on. The races of a circuit that was proven before its layout stay, with what they assume, but
 * its conditions and its start are now those of the layout.
 */
function restate(own: Constraints, start: readonly Premise[], earlier: Constraints | undefined): Constraints {
  const kept = earlier?.premises?.filter(({ kind }) => kind !== 'initial-state' && kind !== 'conditions') ?? [];
  const premises = [...(own.premises ?? []), ...start, ...kept];
  return { ...earlier, ...own, premises: [...new Map(premises.map((each) => [each.statement, each])).values()] };
}

export const signOff: StageRun<typeof signoffStage> = async (inputs, _, context) => {
  const { spec, library, verdict } = inputs;
  const realDelays = await RealDelays.of(library, context);
  const netlist = realDelays.completeCorners(inputs.netlist);
  const start = planStart(spec, netlist);
  const unproven = refuseUnproven(spec, inputs.netlist, verdict);
  const remarks = [
    ...(unproven.length > 0 ? unproven : reportUnreset(spec, netlist, start)),
    ...(verdict.untimed ? [] : refuseNarrowed(netlist, library, realDelays)),
    ...reportOverloads(realDelays.overloads(netlist), 'error'),
  ];
  if (remarks.some(({ severity }) => severity === 'error')) return { diagnostics: remarks };

  const verifier = await context.engine('verifier');
  const options = { ...verdict.options, maxFindings: 1, ...watching(context) };
  const verify = (design: Design): Verdict => verifier.verify(design, options);
  const circuitOf = (timed: Netlist) => ({ spec, netlist: timed, modules: verdict.modules });
  const { reset } = netlist;
  if (reset && start) {
    const released = verifyRelease(circuitOf(netlist), start.analysis, start.wait, verify);
    if (released.status !== 'pass') return reportLateStart(released, reset.net, start);
  }
  const verifyAt = async (spread: number): Promise<Verdict> => {
    const circuit = circuitOf(realDelays.withSpread(netlist, spread));
    const running = verifyAtCorners(circuit, verify);
    return start && running.status === 'pass' ? verifyRelease(circuit, start.analysis, start.wait, verify) : running;
  };
  // A proof with delays ignored holds for every spread.
  const found = verdict.untimed ? { margin: 1 } : await findMargin(verifyAt);

  const started = reset && start ? { ...netlist, reset: { ...reset, wait: start.wait } } : netlist;
  const times = releasePremises(spec, started, { nanoseconds: library.nanoseconds });
  const constraints = restate(verdict.constraints ?? { assumptions: [], races: [] }, times, inputs.constraints);
  const signed = { ...verdict, constraints };
  const searched = start && releaseToSearch(circuitOf(netlist), start.analysis, start.wait);
  return {
    ...reportProof(signed),
    artifacts: {
      verdict: signed,
      ...(start && { release: { design: designFingerprint(spec, inputs.netlist), searched } }),
    },
    metrics: { 'signoff.margin': found.margin },
    diagnostics: [...remarks, ...describeMargin(found)],
  };
};

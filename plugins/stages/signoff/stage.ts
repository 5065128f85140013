// The stage `signoff`: refuses a proof that need not hold on the chip, and reports the margin of one that does.
import {
  type Diagnostic,
  RealDelays,
  reportFinding,
  reportOverloads,
  type StageRun,
  verifyAtCorners,
  watching,
} from 'rubato-eda';
import { designFingerprint, type Net, type Netlist, type Verdict } from 'rubato-eda/model';
import type { signoffStage } from './declaration.ts';
import { findMargin, type Margin } from './margin.ts';
import { withSpread } from './spread.ts';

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

export const signOff: StageRun<typeof signoffStage> = async (inputs, _, context) => {
  const { spec, library, verdict } = inputs;
  const realDelays = await RealDelays.of(library, context);
  const netlist = realDelays.completeCorners(inputs.netlist);
  const refusals = [
    ...refuseUnproven(spec, inputs.netlist, verdict),
    ...reportOverloads(realDelays.overloads(netlist), 'error'),
  ];
  if (refusals.length > 0) return { diagnostics: refusals };

  const verifier = await context.engine('verifier');
  const options = { ...verdict.options, maxFindings: 1, ...watching(context) };
  const verifyAt = async (spread: number): Promise<Verdict> => {
    const design = { spec, netlist: await withSpread(netlist, spread, library, context), modules: verdict.modules };
    return verifyAtCorners(design, (atCorner) => verifier.verify(atCorner, options));
  };
  // A proof with delays ignored holds for every spread.
  const found = verdict.untimed ? { margin: 1 } : await findMargin(verifyAt);
  return { metrics: { 'signoff.margin': found.margin }, diagnostics: describeMargin(found) };
};

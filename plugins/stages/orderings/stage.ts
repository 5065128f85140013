// The stage `orderings`: says what a verified circuit asks of its delays, in every format of constraints.
import {
  type Artifacts,
  type Diagnostic,
  InputError,
  loadConstraintsWriter,
  RealDelays,
  reportFinding,
  reportProof,
  type StageRun,
  watching,
} from 'rubato-eda';
import { type Constraints, designFingerprint, type PathOrdering } from 'rubato-eda/model';
import { absoluteTimeIn, boundsOfGates } from './bounds.ts';
import type { orderingsStage } from './declaration.ts';
import { type Circuit, deriveOrderings } from './derive.ts';
import { describeBounds, describeForks, describeOrderings } from './describe.ts';
import { deriveForks } from './forks.ts';
import { fastestGate, withResponse } from './response.ts';

interface Dependence {
  readonly stated: Pick<Constraints, 'orderings' | 'forks' | 'bounds' | 'premises'>;
  readonly metrics?: Record<string, number>;
  readonly diagnostics: readonly Diagnostic[];
}

const tightestFirst = <Item extends PathOrdering>(all: readonly Item[]): Item[] =>
  all.toSorted((a, b) => a.slack - b.slack);

const inBounds = ({ netlist }: Circuit, reason: string, failure?: Diagnostic): Dependence => ({
  stated: { bounds: boundsOfGates(netlist) },
  diagnostics: [describeBounds(reason, failure)],
});

/** What the orderings say of the release of a reset, unless they cover it. */
function scopeAtRelease({ netlist: { reset, start } }: Circuit, release: Artifacts['release'] | undefined): string[] {
  if (!reset || release?.searched || start === 'at-release') return [];
  if (release || start)
    return [`the environment waits until the release of ${reset.net} has passed through every gate`];
  return [`they hold from the initial state, and say nothing of the release of ${reset.net}`];
}

function scopeOf(circuit: Circuit, release: Artifacts['release'] | undefined): string[] {
  const arbitrates = circuit.netlist.gates.some(({ mutex }) => mutex !== undefined);
  const fairness = arbitrates ? ['with some of those delays, a mutex may always favour one request'] : [];
  if (circuit.netlist.gates.some(({ wait }) => wait))
    fairness.push('with some of those delays, a WAIT may miss every pulse');
  return [...scopeAtRelease(circuit, release), ...fairness];
}

export const runOrderings: StageRun<typeof orderingsStage> = async (inputs, options, context) => {
  const { spec, library, verdict } = inputs;
  const print = designFingerprint(spec, inputs.netlist);
  if (verdict.status !== 'pass' || verdict.design !== print || !verdict.constraints) {
    const hint = 'Put the stage orderings after the last one that changes or verifies the netlist.';
    throw new InputError({ code: 'orderings.unproven', message: 'this netlist has not passed verification', hint });
  }
  const netlist = (await RealDelays.of(library, context)).completeCorners(inputs.netlist);
  const circuit = { spec, netlist, modules: verdict.modules };
  const release = inputs.release?.design === print ? inputs.release : undefined;
  const verifier = await context.engine('orderingVerifier');
  const glitches = verdict.options?.glitches;

  const derive = (): Dependence => {
    const circuits = [circuit, ...(release?.searched ? [release.searched] : [])];
    const refined = deriveOrderings(circuits, verifier, { ...options, glitches, ...watching(context) });
    if (refined.status === 'limit') return inBounds(circuit, refined.reason);
    if (refined.status === 'unexplained') {
      const failure = reportFinding('verify', refined.failure.finding);
      return inBounds(circuit, `no pair of paths rules out this failure: ${failure.message}`, failure);
    }
    const orderings = tightestFirst(refined.orderings);
    const metrics = {
      'orderings.count': orderings.length,
      'orderings.states': refined.proof[0].states,
      ...(orderings.length > 0 && { 'orderings.slack': orderings[0].slack }),
    };
    const diagnostics = [describeOrderings(orderings, scopeOf(circuit, release))];
    if (!options.forks) return { stated: { orderings }, metrics, diagnostics };
    const found =
      glitches === 'outputs'
        ? { reason: 'inner nets may glitch' }
        : deriveForks(refined.proof, library, options.maxOrderings);
    if ('reason' in found)
      return { stated: { orderings }, metrics, diagnostics: [...diagnostics, describeForks(found)] };
    const answered = withResponse(found.forks, options.response ?? fastestGate(netlist));
    const forks = tightestFirst(answered.forks);
    return {
      stated: { orderings, forks, premises: answered.premises },
      metrics: { ...metrics, 'orderings.forks': forks.length },
      diagnostics: [...diagnostics, describeForks({ forks }, answered.premises)],
    };
  };
  const absolute = absoluteTimeIn(spec, verdict);
  const { stated, metrics, diagnostics } = absolute ? inBounds(circuit, absolute) : derive();

  const { assumptions, races, premises = [] } = verdict.constraints;
  const constraints = { assumptions, races, ...stated, premises: [...premises, ...(stated.premises ?? [])] };
  const writeFormats = await loadConstraintsWriter({ spec, library, nanoseconds: options.nanoseconds }, context);
  const files = { ...writeFormats(netlist, constraints), ...reportProof({ ...verdict, constraints }).files };
  return { artifacts: { constraints }, metrics, diagnostics, files };
};

// The stage `constraints`: keeps a proof that the netlist has already, or else narrows delays until it verifies.
import {
  InputError,
  loadConstraintsWriter,
  RealDelays,
  reportProof,
  reportVerdict,
  type StageRun,
  verifyAtCorners,
  watching,
} from 'rubato-eda';
import {
  designFingerprint,
  formatProgram,
  type Netlist,
  type Solver,
  sameBounds,
  type Verdict,
} from 'rubato-eda/model';
import type { constraintsStage, Freedom } from './declaration.ts';
import { Delays } from './delays.ts';
import { describeInequality } from './inequality.ts';
import { parseLimit } from './parse-limit.ts';
import { DelayProgram } from './program.ts';
import { derivedConstraints, noneFound, reportPass } from './report.ts';
import { deriveBounds } from './search.ts';
import { widenBounds } from './widen.ts';

const GATES: Freedom[] = [{ gate: '*' }, { wire: '*' }];
const GATES_AND_INPUTS: Freedom[] = [...GATES, { environment: '*' }];

/** What is free in each search, in the order of the searches. An assumption on the environment is the last resort. */
function tiersOf(free: Freedom[] | undefined, limits: readonly string[]): Freedom[][] {
  if (free) return [free];
  // A limit may name an input.
  return limits.length > 0 ? [GATES_AND_INPUTS] : [GATES, GATES_AND_INPUTS];
}

function programFor({ list }: Delays, limits: readonly string[], solver: Solver): DelayProgram {
  const inequalities = limits.flatMap((text) => parseLimit(text, list));
  const program = new DelayProgram(list, inequalities, solver);
  if (program.solve([])) return program;
  const message = 'the limits on the delays contradict each other';
  throw new InputError({ code: 'constraints.bad-limit', message, notes: [...limits] });
}

const hasOtherGateDelays = (netlist: Netlist, { gates }: Netlist): boolean =>
  netlist.gates.some(({ rise, fall }, at) => !sameBounds(rise, gates[at].rise) || !sameBounds(fall, gates[at].fall));

export const runConstraints: StageRun<typeof constraintsStage> = async (inputs, options, context) => {
  const { spec, library, verdict: earlier } = inputs;
  const realDelays = await RealDelays.of(library, context);
  const netlist = realDelays.completeCorners(inputs.netlist);
  const usual = realDelays.annotate(netlist);
  const { free, limits } = options;
  const { options: asked, modules } = earlier ?? {};
  const tiers = tiersOf(free, limits).map((freedoms) => new Delays(spec, netlist, freedoms));
  const writeFormats = await loadConstraintsWriter({ spec, library, nanoseconds: options.nanoseconds }, context);

  const known = earlier?.design === designFingerprint(spec, inputs.netlist) ? earlier : undefined;
  const asksForOtherBounds = limits.length > 0 || free?.some(({ within, width }) => within ?? width);
  if (known?.status === 'pass' && !asksForOtherBounds) {
    const proven = { spec, netlist, usual, library, modules, untimed: known.untimed };
    return reportPass({ proven, derived: known.constraints, verdict: known }, writeFormats);
  }

  const verifier = await context.engine('verifier');
  const solver = await context.engine('solver');
  const verify = (design: Netlist): Verdict => {
    const gatesNarrowed = hasOtherGateDelays(design, netlist);
    const question = { ...asked, gatesNarrowed, maxFindings: 1, ...watching(context) };
    return verifyAtCorners({ spec, netlist: design, modules }, (each) => verifier.verify(each, question));
  };
  const counts = { 'constraints.runs': 0, 'constraints.backtracks': 0 };
  let conflict: string[] = [];
  for (const delays of tiers) {
    const program = programFor(delays, limits, solver);
    const problem = { spec, netlist, delays, program, verify };
    const search = deriveBounds(problem, options);
    counts['constraints.runs'] += search.runs;
    counts['constraints.backtracks'] += search.backtracks;
    if (search.found) {
      const found = options.widen ? widenBounds(problem, search.found, options.maxRuns) : search.found;
      const pass = {
        proven: { spec, netlist: delays.apply(found.assignment), usual, library, modules },
        derived: derivedConstraints(found, delays),
        verdict: { ...found.verdict, options: asked, modules },
      };
      const result = reportPass(pass, writeFormats);
      const files = { ...result.files, 'constraints.lp': formatProgram(program.build(found.races)) };
      return { ...result, metrics: { ...result.metrics, ...counts }, files };
    }
    if (search.undecided) return reportVerdict(search.undecided);
    conflict = program.conflictAmong(search.conflict).map((race) => describeInequality(race, delays.list));
  }

  const original = known?.status === 'fail' ? known : verify(netlist);
  const { metrics, diagnostics = [] } = original.status === 'fail' ? reportVerdict(original) : {};
  return {
    question: reportProof({ ...original, options: asked, modules }).question,
    metrics: { ...metrics, ...counts },
    diagnostics: [...diagnostics, noneFound(counts['constraints.runs'], conflict)],
  };
};

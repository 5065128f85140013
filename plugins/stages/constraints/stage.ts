import {
  checkCells,
  type Diagnostic,
  InputError,
  reportProof,
  reportVerdict,
  type StageResult,
  type StageRun,
  watching,
} from 'rubato-eda';
import {
  type Constraints,
  constraintsOf,
  designFingerprint,
  formatProgram,
  type Netlist,
  narrowedDelay,
  type Proven,
  sameBounds,
  type Verdict,
} from 'rubato-eda/model';
import type { constraintsStage, Freedom } from './declaration.ts';
import { Delays } from './delays.ts';
import { excessOf, formatInequality, parseLimit } from './inequality.ts';
import { Program } from './program.ts';
import { writeSdc } from './sdc.ts';
import { ConstraintSearch, type Found } from './search.ts';

/** The unit that a Liberty library gets by default, which is the best guess for a library that has none. */
const DEFAULT_NANOSECONDS = 0.01;

const GATES: Freedom[] = [{ gate: '*' }, { wire: '*' }];
const DEFAULT_TIERS = [GATES, [...GATES, { environment: '*' }]];

function describe({ assignment, races }: Found, delays: Delays): Constraints {
  const assumptions = delays.list.flatMap(({ owners, kind }, index) =>
    kind !== 'input' && delays.isChanged(index, assignment)
      ? owners.map((name) => narrowedDelay(name, kind, assignment[index]))
      : [],
  );
  // Widening may go past an inequality that was stronger than it had to be.
  const settled = races.filter((race) => excessOf(race, assignment) <= 0);
  return {
    assumptions,
    races: settled.map((race) => ({
      statement: `${race.reason}: ${formatInequality(race, delays.list)}`,
      slack: 1 - excessOf(race, assignment),
    })),
  };
}

/** `derived` is what a search found, or what an earlier proof of this very netlist rests on. */
function conclude(
  proven: Proven,
  derived: Constraints | undefined,
  passed: Verdict,
  unit: number | undefined,
): StageResult {
  const { spec, netlist } = proven;
  checkCells(netlist.gates, proven.library);
  const nanoseconds = unit ?? proven.library?.nanoseconds ?? DEFAULT_NANOSECONDS;
  const constraints = constraintsOf(proven, derived);
  const verdict = { ...passed, constraints, design: designFingerprint(spec, netlist) };
  const proof = reportProof(verdict);
  const { assumptions, races } = constraints;
  const notes = [
    ...assumptions.map(({ statement }) => statement),
    ...races.map(({ statement, slack }) => `so that ${statement} (slack ${slack})`),
  ];
  const warning: Diagnostic = {
    severity: 'warning',
    code: 'constraints.assumed',
    message: `verified only under ${assumptions.length} timing assumption${assumptions.length > 1 ? 's' : ''}`,
    notes,
  };
  return {
    ...proof,
    artifacts: { netlist, constraints, verdict },
    metrics: { ...reportVerdict(verdict).metrics, 'constraints.count': assumptions.length },
    diagnostics: assumptions.length > 0 ? [warning] : [],
    files: { ...proof.files, 'constraints.sdc': writeSdc(netlist, constraints, nanoseconds) },
  };
}

export const runConstraints: StageRun<typeof constraintsStage> = async (
  { spec, netlist, library, verdict: earlier },
  { free, limits, nanoseconds, ...options },
  context,
) => {
  const { options: asked, modules } = earlier ?? {};
  const tiers = (free ? [free] : DEFAULT_TIERS).map((freedoms) => new Delays(spec, netlist, freedoms));
  const known = earlier?.design === designFingerprint(spec, netlist) ? earlier : undefined;
  if (known?.status === 'pass' && limits.length === 0 && !free?.some(({ within, width }) => within ?? width)) {
    return conclude({ spec, netlist, library, modules, untimed: known.untimed }, known.constraints, known, nanoseconds);
  }
  const [verifier, solver] = [await context.engine('verifier'), await context.engine('solver')];
  const verify = (design: Netlist): Verdict => {
    const gatesNarrowed = design.gates.some(
      ({ rise, fall }, at) => !sameBounds(rise, netlist.gates[at].rise) || !sameBounds(fall, netlist.gates[at].fall),
    );
    const question = { ...asked, gatesNarrowed, maxFindings: 1, ...watching(context) };
    return verifier.verify({ spec, netlist: design, modules }, question);
  };
  const counts = { 'constraints.runs': 0, 'constraints.backtracks': 0 };
  let notes: string[] = [];
  for (const delays of limits.length > 0 ? tiers.slice(-1) : tiers) {
    const program = new Program(
      delays.list,
      limits.flatMap((text) => parseLimit(text, delays.list)),
      solver,
    );
    if (!program.solve([]))
      throw new InputError({
        code: 'constraints.bad-limit',
        message: 'the limits on the delays contradict each other',
        notes: [...limits],
      });
    const search = new ConstraintSearch(spec, delays, program, { ...options, verify });
    const first = search.run() ?? search.slowDown(netlist);
    counts['constraints.runs'] += search.runs;
    counts['constraints.backtracks'] += search.backtracks;
    if (search.undecided && !first) return reportVerdict(search.undecided);
    if (first) {
      const found = options.widen ? search.widen(first) : first;
      const result = conclude(
        { spec, netlist: delays.apply(found.assignment), library, modules },
        describe(found, delays),
        { ...found.verdict, options: asked, modules },
        nanoseconds,
      );
      return {
        ...result,
        metrics: { ...result.metrics, ...counts },
        files: { ...result.files, 'constraints.lp': formatProgram(program.build(found.races)) },
      };
    }
    notes = program
      .conflictAmong(search.conflict)
      .map((race) => `${race.reason}: ${formatInequality(race, delays.list)}`);
  }
  const original = known?.status === 'fail' ? known : verify(netlist);
  const { metrics, diagnostics = [] } = original.status === 'fail' ? reportVerdict(original) : {};
  const message = `no timing constraints were found in ${counts['constraints.runs']} verifications${notes.length > 0 ? '; these cannot hold together within the free delays' : ''}`;
  const hint =
    'That does not prove that there are none. Free more delays, raise constraints.maxRuns, or change the circuit.';
  return {
    question: reportProof({ ...original, options: asked, modules }).question,
    metrics: { ...metrics, ...counts },
    diagnostics: [...diagnostics, { severity: 'error', code: 'constraints.none-found', message, notes, hint }],
  };
};

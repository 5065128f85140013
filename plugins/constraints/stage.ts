import { type Diagnostic, InputError, reportVerdict, type StageResult, watching } from 'rubato-eda';
import {
  type Bounds,
  type Constraints,
  designFingerprint,
  formatProgram,
  type Net,
  type Netlist,
  type Verdict,
} from 'rubato-eda/model';
import { Delays, labelOf } from './delays.ts';
import type { constraintsStage, Freedom } from './index.ts';
import { excessOf, formatInequality, parseLimit } from './inequality.ts';
import { Program } from './program.ts';
import { writeSdc } from './sdc.ts';
import { ConstraintSearch, type Found } from './search.ts';

const GATES: Freedom[] = [{ gate: '*' }, { wire: '*' }];
const DEFAULT_TIERS = [GATES, [...GATES, { environment: '*' }]];

function inWords([lower, upper]: Bounds): string {
  return upper === Infinity ? `at least ${lower}` : lower === 0 ? `at most ${upper}` : `${lower} to ${upper}`;
}

function environmentOf({ environment }: Netlist): Constraints['assumptions'] {
  return environment.map(({ transition: name, delay }) => ({
    name,
    kind: 'input',
    delay,
    statement: `the environment takes ${inWords(delay)} for ${name}`,
  }));
}

function describe({ assignment, races }: Found, delays: Delays): Constraints {
  const gates = delays.list.flatMap((each, index) => {
    const [{ owners, kind }, delay] = [each, assignment[index]];
    return kind !== 'input' && delays.isChanged(index, assignment)
      ? owners.map((name) => ({
          name,
          kind,
          delay,
          statement: `the gate ${labelOf({ ...each, name })} takes ${inWords(delay)}`,
        }))
      : [];
  });
  // Widening may go past an inequality that was stronger than it had to be.
  const settled = races.filter((race) => excessOf(race, assignment) <= 0);
  return {
    assumptions: [...gates, ...environmentOf(delays.apply(assignment))],
    races: settled.map((race) => ({
      statement: `${race.reason}: ${formatInequality(race, delays.list)}`,
      slack: 1 - excessOf(race, assignment),
    })),
  };
}

function conclude(
  spec: Net,
  netlist: Netlist,
  constraints: Constraints,
  verdict: Verdict,
  nanoseconds: number,
): StageResult {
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
    artifacts: { netlist, constraints, verdict: { ...verdict, design: designFingerprint(spec, netlist) } },
    metrics: { ...reportVerdict(verdict).metrics, 'constraints.count': assumptions.length },
    diagnostics: assumptions.length > 0 ? [warning] : [],
    files: {
      'constraints.json': `${JSON.stringify({ format: 1, ...constraints }, null, 2)}\n`,
      'constraints.sdc': writeSdc(netlist, constraints, nanoseconds),
    },
  };
}

export const runConstraints: (typeof constraintsStage)['run'] = async (
  { spec, netlist, verdict: earlier },
  { free, limits, nanoseconds, ...options },
  context,
) => {
  const { options: asked, modules } = earlier ?? {};
  const tiers = (free ? [free] : DEFAULT_TIERS).map((freedoms) => new Delays(spec, netlist, freedoms));
  const known = earlier?.design === designFingerprint(spec, netlist) ? earlier : undefined;
  if (known?.status === 'pass' && limits.length === 0 && !free?.some(({ within, width }) => within ?? width)) {
    return conclude(spec, netlist, { assumptions: environmentOf(netlist), races: [] }, known, nanoseconds);
  }
  const [verifier, solver] = [await context.engine('verifier'), await context.engine('solver')];
  const verify = (design: Netlist): Verdict =>
    verifier.verify({ spec, netlist: design, modules }, { ...asked, maxFindings: 1, ...watching(context) });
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
        spec,
        delays.apply(found.assignment),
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
    metrics: { ...metrics, ...counts },
    diagnostics: [...diagnostics, { severity: 'error', code: 'constraints.none-found', message, notes, hint }],
  };
};

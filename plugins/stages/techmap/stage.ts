import {
  type Diagnostic,
  findWait,
  fullWait,
  InputError,
  RealDelays,
  type RepairStrategy,
  readQuestion,
  type StageContext,
  type StageResult,
  type StageRun,
  watching,
} from 'rubato-eda';
import {
  analyseReset,
  type Bounds,
  type Design,
  formatBounds,
  hullOf,
  kindOf,
  type Library,
  type Net,
  type Netlist,
  type Verdict,
} from 'rubato-eda/model';
import { countArbiters, reportArbitration } from './arbitration-report.ts';
import { CornerOrder } from './corner-order.ts';
import type { techmapStage } from './declaration.ts';
import { checkUnits, refuseMargin } from './delay-checks.ts';
import type { Mapped, Mapper } from './mapped.ts';
import { type MappingOptions, mappingContextOf } from './mapping-context.ts';
import { paddingCellsOf } from './repair.ts';
import { reportRepair } from './repair-log.ts';
import { mapAndRepair } from './search.ts';
import { instanceSignalDelays, listedSignalDelays } from './signal-delays.ts';
import { specifiedDelays } from './specified-delays.ts';
import { checkStartUp } from './start-up.ts';
import { STRATEGIES } from './strategies.ts';
import { TUNING } from './tuning.ts';

const SIGNALS_SHOWN = 20;

/** A short simulation gives no more. */
const PERIOD_DIGITS = 3;

/** The bundled strategies in their order, and then those of plugins, unless the flow names its own. */
function loadStrategies(chosen: readonly string[] | undefined, context: StageContext): Promise<RepairStrategy[]> {
  const names = chosen ?? new Set([...Object.keys(STRATEGIES), ...context.extensionNames('repairStrategy')]);
  return Promise.all([...names].map((name) => context.extension('repairStrategy', name)));
}

function checkOutputBounds(spec: Net, delays: ReadonlyMap<string, Bounds>): Diagnostic[] {
  const specified = specifiedDelays(spec);
  const notes = [...delays].flatMap(([signal, real]) => {
    const given = specified.get(signal);
    if (!given || (real[0] >= given[0] && real[1] <= given[1])) return [];
    return `${signal} takes ${formatBounds(real)}, and is specified as ${formatBounds(given)}`;
  });
  if (notes.length === 0) return [];
  const message = "real delays leave the specification's bounds";
  const hint = 'Verification uses the real delays. Set verify.outputBounds to fail on this.';
  return [{ severity: 'warning', code: 'techmap.output-bounds', message, notes: notes.slice(0, SIGNALS_SHOWN), hint }];
}

/** The first net that no cell drives, other than the reset port. */
const firstAssigned = ({ gates, reset }: Netlist): string | undefined =>
  gates.find(({ output, cell }) => cell === undefined && output !== reset?.net)?.output;

const hasMeanInputDelays = (spec: Net): boolean =>
  spec.transitions.every(
    (each) =>
      kindOf(spec, each) !== 'input' ||
      each.rules.every(({ delay, check, distribution }) => check || distribution || delay[1] < Infinity),
  );

function noCover(library: Library, signal: string): Diagnostic {
  return {
    severity: 'error',
    code: 'techmap.no-cover',
    message: `the library ${library.name} cannot build ${signal}`,
    hint: 'Mapping needs an inverter and a two-input gate; and an output that may be withdrawn must fit mutexes, or one WAIT on one input.',
  };
}

export const runTechmap: StageRun<typeof techmapStage> = async ({ spec, subject, library }, options, context) => {
  const { repair, attempts, assumptions, cellsOnly, maxStates, maxMegabytes } = options;
  const objective = options.objective === 'delay' ? 'delay' : 'area';
  const active = options.resetActive === 'high' ? 1 : 0;
  const reset: Netlist['reset'] = options.reset === undefined ? undefined : { net: options.reset, active };
  if (subject.net.signals.some(({ name }) => name === reset?.net))
    throw new InputError({ code: 'techmap.reset', message: `the specification already has a signal ${reset?.net}` });

  const question = await readQuestion(options, context);
  const verifier = await context.engine('verifier');
  const realDelays = await RealDelays.of(library, context);
  let verifications = 0;
  const verify = (design: Design, maxFindings = 1, alarmsSuffice = false) =>
    verifier.verify(design, {
      ...question.options,
      maxStates,
      maxMegabytes,
      maxFindings,
      likelyFaulty: true,
      alarmsSuffice,
      ...watching(context),
    });
  const { margin } = options;
  // A spread below the library's own would narrow the delays.
  const spread = Math.max(margin, library.conditions?.spread ?? 0);
  const withMargin = (netlist: Netlist): Netlist => (margin > 0 ? realDelays.withSpread(netlist, spread) : netlist);
  const corners = new CornerOrder();
  const released = options.release ? reset : undefined;
  /** By the gates of each mapping whose release was verified. */
  const waits = new WeakMap<Netlist['gates'], number>();
  const mappingOptions: MappingOptions = {
    spec,
    loadSolver: () => context.engine('solver'),
    objective,
    repair,
    reset,
    filters: await Promise.all(
      context.extensionNames('matchFilter').map((name) => context.extension('matchFilter', name)),
    ),
    separations: question.options.separations,
    cellsOnly,
    overloadsOf: (netlist) => realDelays.overloads(netlist),
    verify(netlist, environment, alarmsSuffice) {
      context.progress({ count: ++verifications, unit: 'attempts' });
      const whole = {
        spec,
        netlist: { ...withMargin(realDelays.annotate(netlist)), environment },
        modules: question.modules,
      };
      const verdict = corners.verify(question.pose(whole), (design) =>
        verify(design, TUNING.failuresPerVerification, alarmsSuffice),
      );
      const analysis = released && verdict.status === 'pass' && analyseReset(whole.netlist, spec.signals, released);
      if (!analysis || analysis.unreset.length > 0) return verdict;
      const release = findWait(whole, analysis, verify);
      waits.set(netlist.gates, release.wait);
      return release.verdict.status === 'pass' ? verdict : release.verdict;
    },
  };
  const mapTimed: Mapper = async ({ subject, objective, rerun, attempts: few }) => {
    const strategies = repair ? await loadStrategies(options.strategies, context) : [];
    const result = await mapAndRepair(subject, {
      spec,
      strategies: few ? strategies.slice(0, 1) : strategies,
      attempts: Math.min(attempts, few ?? attempts),
      assumptions,
      contextFor: (design) => mappingContextOf(design, library, { ...mappingOptions, objective }),
      rerun,
      async mapIndependently(design) {
        const { mapToSingleCells } = await import('./independent/route.ts');
        const effort = TUNING.independentEffort * options.effort;
        return mapToSingleCells(design, { ...mappingOptions, objective, library, effort }, context);
      },
      minimisesArea: options.objective === 'area',
    });
    if ('uncovered' in result) return { diagnostics: [noCover(library, result.uncovered)] };
    return { ...reportRepair(result), mapping: result.mapping, signals: result.signals, rerun: result.rerun };
  };
  const untimedVerifier = async (): Promise<(netlist: Netlist) => Verdict> => {
    const { pose } = await readQuestion({ ...options, timing: 'untimed' }, context);
    return (netlist) => {
      verifications++;
      const design = pose({ spec, netlist, modules: question.modules });
      return verifier.verify(design, { maxStates, maxMegabytes, ...watching(context) });
    };
  };
  const mapIndependent: Mapper = async ({ subject, objective, rerun, haste, share = 1, attempts: few = attempts }) => {
    const { mapSpeedIndependent } = await import('./independent/route.ts');
    const verifyUntimed = await untimedVerifier();
    const request = {
      ...mappingOptions,
      objective,
      haste,
      library,
      attempts: Math.min(attempts, few),
      effort: share * options.effort,
      verifyUntimed,
    };
    const route = await mapSpeedIndependent(subject, request, { ...context, rerun });
    if ('refusal' in route) return { status: route.status, diagnostics: [route.refusal] };
    // That finds how long the environment must wait after the release.
    if (released) mappingOptions.verify(route.mapping.netlist, []);
    return route;
  };
  const mapFast = async (): Promise<Mapped | StageResult> => {
    const { mapForPeriod } = await import('./period/portfolio.ts');
    const analyser = await context.engine('analyser');
    const verifyUntimed = options.model === 'timed' ? undefined : await untimedVerifier();
    return mapForPeriod(subject, {
      spec,
      library,
      mapTimed: options.model === 'timed' ? mapTimed : undefined,
      mapIndependent,
      assumesFreely: assumptions === 'freely',
      rerun: context.rerun,
      cycleOf: ({ netlist }) => analyser.cycle?.(spec, realDelays.annotate(netlist)),
      overloadsIn: ({ netlist }) => realDelays.overloads(netlist).length,
      passes: ({ netlist }) =>
        !(cellsOnly && firstAssigned(netlist)) &&
        (!verifyUntimed || verifyUntimed(netlist).status === 'pass') &&
        mappingOptions.verify(netlist, netlist.environment).status === 'pass',
    });
  };
  const mapOnce = options.model === 'timed' ? mapTimed : mapIndependent;
  const result = await (options.objective === 'period'
    ? mapFast()
    : mapOnce({ subject, objective, rerun: context.rerun }));
  if (!('mapping' in result)) return result;
  const assigned = cellsOnly ? firstAssigned(result.mapping.netlist) : undefined;
  if (assigned !== undefined) return { diagnostics: [noCover(library, assigned)] };
  const atMargin = margin > 0 ? mappingOptions.verify(result.mapping.netlist, []) : undefined;
  if (atMargin && atMargin.status !== 'pass') return { ...refuseMargin(margin, atMargin), files: result.files };
  result.rerun?.adopt();

  const { area, cells } = result.mapping;
  let netlist = realDelays.annotate(result.mapping.netlist);
  if (released) {
    const wait = waits.get(result.mapping.netlist.gates) ?? fullWait(analyseReset(netlist, spec.signals, released));
    netlist = { ...netlist, reset: { ...released, wait } };
  }
  const signals = result.signals ?? result.mapping.choices.map(({ cone }) => cone.signal);
  const delays =
    library.conditions || result.signals ? instanceSignalDelays(signals, netlist) : listedSignalDelays(result.mapping);
  const [minDelay, delay] = delays.size > 0 ? hullOf([...delays.values()]) : [0, 0];
  const hasPeriod = options.objective === 'period' || hasMeanInputDelays(spec);
  const period = hasPeriod ? (await context.engine('analyser')).cycle?.(spec, netlist)?.period : undefined;
  const { diagnostics = [], files } = result;
  return {
    artifacts: { netlist },
    metrics: {
      'techmap.area': area,
      ...(period !== undefined && { 'techmap.period': Number(period.toPrecision(PERIOD_DIGITS)) }),
      'techmap.cells': cells,
      'techmap.padding': paddingCellsOf(result.mapping),
      ...countArbiters(netlist),
      ...(delay < Infinity && { 'techmap.delay': delay }),
      'techmap.minDelay': minDelay,
      'techmap.attempts': verifications,
    },
    diagnostics: [
      ...diagnostics,
      ...checkUnits(spec, result.mapping),
      ...checkOutputBounds(spec, delays),
      ...reportArbitration(result.rerun?.artifacts.subject ?? subject, netlist, library, cellsOnly),
      ...checkStartUp(netlist, spec),
    ],
    files,
  };
};

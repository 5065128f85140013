import {
  type Diagnostic,
  InputError,
  RealDelays,
  type RepairStrategy,
  readQuestion,
  type StageContext,
  type StageRun,
  verifyAtCorners,
  watching,
} from 'rubato-eda';
import { type Bounds, formatBounds, hullOf, type Library, type Net, type Netlist } from 'rubato-eda/model';
import type { techmapStage } from './declaration.ts';
import { type MappingOptions, mappingContextOf } from './mapping-context.ts';
import { reportRepair } from './repair-log.ts';
import { unresetNets } from './reset-check.ts';
import { mapAndRepair } from './search.ts';
import { instanceSignalDelays, listedSignalDelays } from './signal-delays.ts';
import { specifiedDelays } from './specified-delays.ts';
import { STRATEGIES } from './strategies.ts';

const SIGNALS_SHOWN = 20;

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

function checkMutex({ gates }: Netlist, library: Library): Diagnostic[] {
  const isLacking = gates.some(({ mutex, cell }) => mutex && !library.cells.some(({ name }) => name === cell));
  const message = `the library ${library.name} has no mutex, so the netlist uses MUTEX_late, which you must supply`;
  return isLacking ? [{ severity: 'warning', code: 'techmap.no-mutex', message }] : [];
}

function checkReset(netlist: Netlist, spec: Net): Diagnostic[] {
  const unreset = netlist.reset ? unresetNets(netlist, spec.signals, netlist.reset) : [];
  const message = `the reset does not settle ${unreset.join(', ')}`;
  return unreset.length > 0 ? [{ severity: 'error', code: 'techmap.reset', message }] : [];
}

function noCover(library: Library, signal: string): Diagnostic {
  return {
    severity: 'error',
    code: 'techmap.no-cover',
    message: `the library ${library.name} cannot build ${signal}`,
    hint: 'Mapping needs an inverter and a two-input gate; and two outputs that arbitrate must fit a mutex.',
  };
}

export const runTechmap: StageRun<typeof techmapStage> = async ({ spec, subject, library }, options, context) => {
  const { objective, repair, attempts, assumptions, maxStates, maxMegabytes } = options;
  const active = options.resetActive === 'high' ? 1 : 0;
  const reset: Netlist['reset'] = options.reset === undefined ? undefined : { net: options.reset, active };
  if (subject.net.signals.some(({ name }) => name === reset?.net))
    throw new InputError({ code: 'techmap.reset', message: `the specification already has a signal ${reset?.net}` });

  const question = await readQuestion(options, context);
  const verifier = await context.engine('verifier');
  const realDelays = await RealDelays.of(library, context);
  let verifications = 0;
  const mappingOptions: MappingOptions = {
    objective,
    repair,
    reset,
    filters: await Promise.all(
      context.extensionNames('matchFilter').map((name) => context.extension('matchFilter', name)),
    ),
    separations: question.options.separations,
    verify(netlist) {
      context.progress({ count: ++verifications, unit: 'attempts' });
      const whole = question.pose({ spec, netlist: realDelays.annotate(netlist), modules: question.modules });
      const asked = { ...question.options, maxStates, maxMegabytes, ...watching(context) };
      return verifyAtCorners(whole, (design) => verifier.verify(design, asked));
    },
  };
  const result = await mapAndRepair(subject, {
    spec,
    strategies: repair ? await loadStrategies(options.strategies, context) : [],
    attempts,
    assumptions,
    contextFor: (design) => mappingContextOf(design, library, mappingOptions),
    rerun: context.rerun,
  });
  if ('uncovered' in result) return { diagnostics: [noCover(library, result.uncovered)] };
  result.rerun?.adopt();

  const { area, cells } = result.mapping;
  const netlist = realDelays.annotate(result.mapping.netlist);
  const delays = library.conditions
    ? instanceSignalDelays(result.mapping, netlist)
    : listedSignalDelays(result.mapping);
  const [minDelay, delay] = delays.size > 0 ? hullOf([...delays.values()]) : [0, 0];
  const { diagnostics = [], files } = reportRepair(result);
  return {
    artifacts: { netlist },
    metrics: {
      'techmap.area': area,
      'techmap.cells': cells,
      ...(delay < Infinity && { 'techmap.delay': delay }),
      'techmap.minDelay': minDelay,
      'techmap.attempts': verifications,
    },
    diagnostics: [
      ...diagnostics,
      ...checkOutputBounds(spec, delays),
      ...checkMutex(netlist, library),
      ...checkReset(netlist, spec),
    ],
    files,
  };
};

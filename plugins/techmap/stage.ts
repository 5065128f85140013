import { type Diagnostic, InputError, watching } from 'rubato-eda';
import { addBounds, formatBounds, hullOf, type Netlist, type Subject } from 'rubato-eda/model';
import type { Mapping } from './assemble.ts';
import type { techmapStage } from './index.ts';
import { Repair, specifiedDelays } from './repair.ts';
import { unresetNets } from './reset.ts';
import { mapAndRepair, type Outcome } from './strategies.ts';
import { openWorkshop } from './workshop.ts';

const STEPS_SHOWN = 20;

function describeRepair({ first, mapping, tried, log, verdict }: Outcome): Diagnostic[] {
  if (tried.length === 1 && log.length === 0) return [];
  const result =
    verdict.status === 'fail' ? 'no repair was found' : `the area went from ${first.area} to ${mapping.area}`;
  const notes =
    log.length > STEPS_SHOWN ? [`${log.length - STEPS_SHOWN} earlier steps`, ...log.slice(-STEPS_SHOWN)] : log;
  return [{ severity: 'info', code: 'techmap.repaired', message: `tried ${tried.join('; ')}: ${result}`, notes }];
}

export const runTechmap: (typeof techmapStage)['run'] = async ({ spec, subject, library }, options, context) => {
  const { objective, repair, glitches, maxStates } = options;
  const reset =
    options.reset === undefined
      ? undefined
      : ({ net: options.reset, active: options.resetActive === 'high' ? 1 : 0 } as const);
  if (subject.net.signals.some(({ name }) => name === reset?.net))
    throw new InputError({ code: 'techmap.reset', message: `the specification already has a signal ${reset?.net}` });
  const filters = await Promise.all(
    context.extensionNames('matchFilter').map((name) => context.extension('matchFilter', name)),
  );
  const verifier = await context.engine('verifier');
  let attempts = 0;
  const verify = (netlist: Netlist) => {
    context.progress({ count: ++attempts, unit: 'attempts' });
    return verifier.verify({ spec, netlist }, { glitches, maxStates, maxMegabytes: 1000, ...watching(context) });
  };
  const open = (design: Subject) => openWorkshop(design, library, { objective, repair, filters, reset, verify });
  const outcome = repair
    ? await mapAndRepair(subject, { ...options, spec, open }, context)
    : new Repair(open(subject), { prices: [0], attempts: 0 }).start();
  if (typeof outcome === 'string') {
    const hint = 'Mapping needs an inverter and a two-input gate; and two outputs that arbitrate must fit a mutex.';
    return {
      diagnostics: [
        {
          severity: 'error',
          code: 'techmap.no-cover',
          message: `the library ${library.name} cannot build ${outcome}`,
          hint,
        },
      ],
    };
  }
  const { netlist, area, cells, choices }: Mapping = 'mapping' in outcome ? outcome.mapping : outcome;
  const diagnostics = 'mapping' in outcome ? describeRepair(outcome) : [];

  const delays = choices
    .filter(({ cone }) => cone.core.term.size > 0)
    .map(({ cone, padding }) => [cone.signal, addBounds(cone.delay, padding.delay)] as const);
  const specified = specifiedDelays({ net: spec });
  const notes = delays.flatMap(([signal, real]) => {
    const given = specified.get(signal);
    return given && (real[0] < given[0] || real[1] > given[1])
      ? `${signal} takes ${formatBounds(real)}, and is specified as ${formatBounds(given)}`
      : [];
  });
  if (notes.length > 0) {
    const hint = 'Verification uses the real delays. Set verify.outputBounds to fail on this.';
    diagnostics.push({
      severity: 'warning',
      code: 'techmap.output-bounds',
      message: "real delays leave the specification's bounds",
      notes: notes.slice(0, STEPS_SHOWN),
      hint,
    });
  }
  if (netlist.gates.some(({ mutex, cell }) => mutex && !library.cells.some(({ name }) => name === cell))) {
    diagnostics.push({
      severity: 'warning',
      code: 'techmap.no-mutex',
      message: `the library ${library.name} has no mutex, so the netlist uses MUTEX_late, which you must supply`,
    });
  }
  const unreset = reset ? unresetNets(netlist, spec.signals, reset) : [];
  if (unreset.length > 0)
    diagnostics.push({
      severity: 'error',
      code: 'techmap.reset',
      message: `the reset does not settle ${unreset.join(', ')}`,
    });
  const [minDelay, delay] = delays.length > 0 ? hullOf(delays.map(([, each]) => each)) : [0, 0];
  const metrics = {
    'techmap.area': area,
    'techmap.cells': cells,
    ...(delay < Infinity && { 'techmap.delay': delay }),
    'techmap.minDelay': minDelay,
    'techmap.attempts': attempts,
  };
  return { artifacts: { netlist }, metrics, diagnostics };
};

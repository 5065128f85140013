/**
 * The cycle period as the sum, over all arcs, of weight times mean delay. After Mercer, "Stochastic cycle period
 * analysis in timed circuits", with weights from the stationary distribution of the chain that leads back from each
 * event to its trigger.
 *
 * Invariant: the weights are scaled so that the arcs together span one cycle.
 */
import { type Diagnostic, InputError, LimitError, type StageRun, suggest, watching } from 'rubato-eda';
import { atCorner, type Net, sameBounds, transitionDelay } from 'rubato-eda/model';
import { closedNet } from './closed-net.ts';
import type { performanceStage } from './declaration.ts';
import { randomDelayOf } from './distribution.ts';
import { analyticTriggers } from './markov.ts';
import { meanPeriod, simulate } from './simulate.ts';
import { weigh } from './weights.ts';

/** The heaviest arcs are named on the terminal. The file has them all. */
const ARCS_SHOWN = 5;

const rounded = (value: number): number => Number(value.toPrecision(5));

function requireMeans(net: Net): void {
  const open = net.transitions.find(
    ({ signal, rules }) =>
      signal >= 0 && rules.some(({ delay, check, distribution }) => delay[1] === Infinity && !check && !distribution),
  );
  if (!open) return;
  const hint = 'Give it an upper bound, or set performance.unbounded, or parse.inputDelay and parse.outputDelay.';
  throw new InputError({
    code: 'performance.unbounded',
    message: `the delay of ${open.name} has no mean`,
    hint,
    ...open.origin,
  });
}

export const runPerformance: StageRun<typeof performanceStage> = async (
  inputs,
  { method, reference: named, unbounded: given, ...options },
  context,
) => {
  const net = inputs.netlist ? closedNet(inputs.spec, inputs.netlist) : inputs.net;
  if (given === undefined) requireMeans(net);
  const unbounded = given ?? 0;
  const names = net.transitions.map(({ name }) => name);
  if (named !== undefined && !names.includes(named))
    throw new InputError({
      code: 'flow.bad-option',
      message: `there is no transition ${named}`,
      hint: suggest(named, names),
    });
  const settings = { ...options, unbounded, reference: named === undefined ? undefined : names.indexOf(named) };
  const simulation = simulate(net, settings);
  const simulated = meanPeriod(simulation);
  if (!simulated)
    return {
      diagnostics: [
        {
          severity: 'error',
          code: 'performance.no-cycle',
          message: 'the simulation stopped, or saw too few cycles',
          hint: 'Run the flow "check", or raise performance.events.',
        },
      ],
    };

  const diagnostics: Diagnostic[] = [];
  let { triggers } = simulation;
  if (method !== 'simulation') {
    const explored = (await context.engine('explorer')).explore(net, {
      ...options,
      ...watching(context),
      traces: false,
    });
    if (explored.status === 'limit')
      throw new LimitError({
        code: 'performance.limit',
        message: explored.reason,
        hint: 'Use the method "simulation".',
      });
    if (explored.status === 'failed')
      return {
        diagnostics: [{ severity: 'error', code: 'performance.no-cycle', message: explored.findings[0].message }],
      };
    const mixed = net.transitions.find(({ rules }) =>
      rules.some(({ delay, check }) => !check && !sameBounds(delay, rules[0].delay)),
    );
    if (mixed)
      diagnostics.push({
        severity: 'warning',
        code: 'performance.mixed-delays',
        message: `the arcs into ${mixed.name} differ in their delays`,
        ...mixed.origin,
      });
    const delays = net.transitions.map((each) =>
      randomDelayOf({ ...each.rules[0], delay: transitionDelay(each) }, each.signal < 0 ? 0 : unbounded),
    );
    triggers = analyticTriggers(net, explored.graph, delays, method);
  }
  const exact = weigh(net, triggers, simulation, unbounded).sort((a, b) => b.weight * b.delay - a.weight * a.delay);
  const period = rounded(exact.reduce((sum, { weight, delay }) => sum + weight * delay, 0));
  const arcs = exact.map((arc) => ({
    ...arc,
    trigger: rounded(arc.trigger),
    weight: Number(arc.weight.toFixed(4)),
    delay: rounded(arc.delay),
  }));
  const notes = arcs
    .slice(0, ARCS_SHOWN)
    .map(({ from, to, weight, delay }) => `${from} to ${to}: weight ${weight}, mean delay ${delay}`);
  const { spec, netlist } = inputs;
  const corners: Record<string, number> = {};
  for (const corner of netlist?.corners ?? []) {
    const there = netlist && meanPeriod(simulate(closedNet(spec, atCorner(netlist, corner)), settings));
    if (!there) continue;
    corners[corner] = rounded(there.mean);
    const message = `at the corner ${corner}, the simulated period is ${corners[corner]}`;
    diagnostics.push({ severity: 'info', code: 'performance.corner', message });
  }
  return {
    artifacts: { performance: { period, arcs } },
    metrics: {
      'performance.period': period,
      'performance.simulated': rounded(simulated.mean),
      'performance.margin': Number(simulated.margin.toPrecision(2)),
    },
    diagnostics: [
      ...diagnostics,
      { severity: 'info', code: 'performance.critical', message: 'these arcs take the most of a cycle', notes },
    ],
    files: {
      'performance.json': `${JSON.stringify({ format: 1, period, ...(netlist?.corners && { corners }), arcs }, null, 2)}\n`,
    },
  };
};

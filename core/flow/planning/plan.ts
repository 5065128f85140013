import type { Problem } from '../diagnostic.ts';
import { suggest } from '../nearest.ts';
import type { HookedStage, Host } from '../plugins/host.ts';
import type { Request } from '../request.ts';
import type { MetricDeclaration, Stage } from '../stage.ts';
import { type Check, type Flow, type Setting, type Step, unknownId } from './compose.ts';
import { type Configuration, configure, optionOf } from './options.ts';

export interface PlannedStep
  extends HookedStage,
    Configuration,
    Pick<Step, 'id' | 'place' | 'condition' | 'insteadOf'> {
  /** Run even if the cache has its result. */
  readonly fresh: boolean;
  /** This step as it runs in each round of a repeat that varies its options. */
  readonly rounds: readonly PlannedStep[];
  readonly repeat?: { readonly until: readonly Check[]; readonly max: number; readonly from: string };
  /** The id of the first step that it may rerun. */
  readonly rerunsFrom?: string;
  readonly optionsFrom?: string;
}

/** A flow with all its stages loaded and its options checked. It holds only the steps that may run. */
export interface Plan {
  readonly name: string;
  readonly steps: readonly PlannedStep[];
  readonly engines: ReadonlyMap<string, string>;
  readonly metrics: ReadonlyMap<string, MetricDeclaration>;
  readonly require: readonly Check[];
  /** Thresholds on metrics of the stages after `--to`. */
  readonly unchecked: readonly Check[];
}

function chooseEngines(host: Host, settings: readonly Setting[], problems: Problem[]): Map<string, string> {
  const engines = new Map<string, string>();
  for (const { group } of host.list('engine')) engines.set(group, host.defaultEngine(group) ?? '');
  for (const setting of settings) {
    const role = optionOf(setting);
    const name = String(setting.value);
    const code = 'flow.unknown-engine';
    if (!engines.has(role)) {
      const hint = suggest(role, engines.keys());
      problems.push({ code, message: `no engine has the role "${role}"`, hint, ...setting.place });
    } else if (!host.find('engine', role, name)) {
      const hint = suggest(name, host.names('engine', role));
      problems.push({ code, message: `there is no ${role} engine "${name}"`, hint, ...setting.valuePlace });
    } else engines.set(role, name);
  }
  return engines;
}

function givenByRun({ netlist }: Request): string[] {
  return netlist === undefined ? ['source', 'files'] : ['source', 'files', 'netlistSource'];
}

function checkArtifacts(steps: readonly PlannedStep[], request: Request, problems: Problem[]): void {
  const given = new Set<string>(givenByRun(request));
  for (const { id, stage, place } of steps) {
    for (const need of stage.needs.filter((name) => !given.has(name))) {
      const later = steps.find((step) => step.id !== id && step.stage.gives.includes(need));
      const hint = later ? `Put it after "${later.id}".` : suggest(need, given);
      const missing = `stage "${id}" needs the artifact "${need}", which no stage before it gives`;
      const code = 'flow.missing-input';
      if (need === 'netlistSource')
        problems.push({ code, message: 'this flow needs a netlist', hint: 'Add --netlist FILE.' });
      else problems.push({ code, message: missing, hint, ...place });
    }
    for (const name of stage.gives) given.add(name);
  }
  const reads = ({ stage }: PlannedStep) => [...stage.needs, ...(stage.uses ?? [])].includes('netlistSource');
  if (request.netlist !== undefined && !steps.some(reads)) {
    const hint = 'To check a netlist, run the flow "verify".';
    problems.push({ code: 'flow.unused-input', message: 'no stage of this flow reads --netlist', hint });
  }
}

function metricsOf(stages: readonly Stage[]): Map<string, MetricDeclaration> {
  return new Map(stages.flatMap((stage) => Object.entries(stage.metrics ?? {})));
}

export function checkMetric(
  { metric, place }: Pick<Check, 'metric' | 'place'>,
  known: ReadonlyMap<string, unknown>,
  problems: Problem[],
): void {
  if (known.has(metric)) return;
  const message = `no stage that runs by then reports the metric "${metric}"`;
  problems.push({ code: 'flow.unknown-metric', message, hint: suggest(metric, known.keys()), ...place });
}

/** Checks all that can be checked before a run, and adds what is wrong to `problems`. */
export async function planFlow(
  flow: Flow,
  host: Host,
  request: Request,
  more: readonly Setting[],
  problems: Problem[],
): Promise<Plan> {
  const indexOf = (id?: string) => flow.steps.findIndex((step) => step.id === id);
  for (const id of [request.from, request.to, ...request.skip]) {
    if (id !== undefined && indexOf(id) < 0) problems.push(unknownId(id, flow));
  }
  const last = request.to === undefined ? flow.steps.length : indexOf(request.to);
  const first = request.from === undefined ? Infinity : indexOf(request.from);
  if (last >= 0 && first > last && first < Infinity) {
    problems.push({ code: 'flow.invalid', message: `--from ${request.from} lies after --to ${request.to}` });
  }
  const resolve = (setting: Setting) => ({ ...setting, key: flow.aliases.get(setting.key) ?? setting.key });
  const settings = [...flow.settings, ...more].map(resolve);
  const varied = flow.steps.flatMap((step) => step.repeat?.vary ?? []).map((axis) => axis.map(resolve));
  const of = (id: string) => (setting: Setting) => setting.key.startsWith(`${id}.`);
  for (const setting of [...settings, ...varied.map((axis) => axis[0])]) {
    const [id] = setting.key.split('.');
    if (id === 'engines' ? settings.includes(setting) : indexOf(id) >= 0) continue;
    problems.push(unknownId(id, flow, setting.place));
  }
  const engines = chooseEngines(host, settings.filter(of('engines')), problems);

  const loaded = await Promise.all(flow.steps.map(({ uses }) => host.find('stage', '', uses) && host.stage(uses)));
  const steps: PlannedStep[] = [];
  let complete = true;
  for (const [index, step] of flow.steps.entries()) {
    const { id, uses, place, condition, repeat, insteadOf } = step;
    const hooked = loaded[index];
    const runs = index <= last && !step.skip && !request.skip.includes(id);
    if (!hooked) {
      const hint = suggest(uses, host.names('stage'));
      if (runs)
        problems.push({ code: 'flow.unknown-stage', message: `no plugin registers a stage "${uses}"`, hint, ...place });
      complete &&= !runs;
      continue;
    }
    const declared = (key: 'rerunsFrom' | 'optionsFrom') => (step[key] === undefined ? hooked.stage[key] : step[key]);
    const isPlanned = (other: string) => steps.some((each) => each.id === other);
    const named = indexOf(declared('rerunsFrom') ?? undefined);
    const start = named < 0 ? undefined : flow.steps.slice(named).find((each) => isPlanned(each.id));
    const lender = flow.steps.find((each) => each.id === declared('optionsFrom'));
    const links = { rerunsFrom: start?.id, optionsFrom: lender?.id };
    const lenders = [...(insteadOf ?? []), ...(lender ? [lender.id] : [])];
    const isInherited = (setting: Setting): boolean =>
      lenders.some((other) => of(other)(setting)) && Object.hasOwn(hooked.stage.options.shape, optionOf(setting));
    const own = [...settings.filter(isInherited), ...settings.filter(of(id))];
    const planStep = (extra: readonly Setting[]): PlannedStep => {
      const before = problems.length;
      const configuration = configure(step, hooked.stage, [...own, ...extra], problems);
      const wiring = problems.length === before ? hooked.stage.wire?.(configuration.options) : undefined;
      complete &&= problems.length === before || !hooked.stage.wire;
      const stage = wiring ? { ...hooked.stage, ...wiring } : hooked.stage;
      const fresh = index >= first;
      return { ...hooked, ...configuration, ...links, stage, id, place, condition, insteadOf, fresh, rounds: [] };
    };
    const axes = varied.filter(([setting]) => of(id)(setting) || isInherited(setting));
    const length = Math.max(0, ...axes.map((axis) => axis.length));
    const rounds = Array.from({ length }, (_, round) =>
      planStep(axes.map((axis) => axis[Math.min(round, axis.length - 1)])),
    );
    const planned = rounds[0] ?? planStep([]);
    const available = [...givenByRun(request), ...steps.flatMap(({ stage }) => stage.gives)];
    if (!runs || (step.optional && !planned.stage.needs.every((name) => available.includes(name)))) continue;
    for (const role of planned.stage.engines ?? []) {
      const message = `stage "${id}" needs a ${role} engine, which no plugin registers`;
      if (!engines.has(role)) problems.push({ code: 'flow.unknown-engine', message, ...place });
    }
    const earlier = steps.map((each) => each.stage);
    for (const check of complete ? condition : []) checkMetric(check, metricsOf(earlier), problems);
    if (!repeat) {
      steps.push({ ...planned, rounds });
      continue;
    }
    for (const check of complete ? repeat.until : [])
      checkMetric(check, metricsOf([...earlier, planned.stage]), problems);
    const from = [...steps, planned].findIndex((each) => each.id === repeat.from);
    const inside = (axis: readonly Setting[]) =>
      [...steps.slice(from), planned].some((each) => of(each.id)(resolve(axis[0])));
    const fault = (message: string) => problems.push({ code: 'flow.invalid', message, ...repeat.place });
    if (from < 0) fault(`a repeat starts at a stage that runs before it, and "${repeat.from}" is none`);
    else if (steps.slice(from).some((each) => each.repeat)) fault('one repeat cannot hold another');
    else if (!repeat.vary.every(inside)) fault('a repeat can vary only the options of its own stages');
    steps.push({ ...planned, rounds, repeat: { until: repeat.until, max: repeat.max, from: repeat.from } });
  }

  const metrics = metricsOf(steps.map((step) => step.stage));
  const cut = metricsOf(loaded.slice(last + 1).flatMap((hooked) => hooked?.stage ?? []));
  const checks = [...flow.require.values()];
  const unchecked = checks.filter(({ metric }) => cut.has(metric) && !metrics.has(metric));
  const require = checks.filter((check) => !unchecked.includes(check));
  if (complete && last >= 0) {
    checkArtifacts(steps, request, problems);
    for (const check of require) checkMetric(check, metrics, problems);
    if (steps.length === 0)
      problems.push({
        code: 'flow.invalid',
        message: `the flow "${flow.name}" runs no stage`,
        ...flow.layers.at(-1)?.placeOf([]),
      });
  }
  return { name: flow.name, steps, engines, metrics, require, unchecked };
}

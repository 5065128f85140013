import { CORE_CODES } from '../flow/codes.ts';
import { InputError, type Problem, Refusal } from '../flow/diagnostic.ts';
import { suggest } from '../flow/nearest.ts';
import { composeFlow } from '../flow/planning/compose.ts';
import { builtInFlows, readLayers } from '../flow/planning/layers.ts';
import { planFlow } from '../flow/planning/plan.ts';
import { loadPlugins } from '../flow/planning/session.ts';
import type { Host } from '../flow/plugins/host.ts';
import { isFile } from '../flow/plugins/packages.ts';
import { diffRuns } from '../flow/records/diff.ts';
import type { Request } from '../flow/request.ts';
import { Inputs } from '../flow/running/inputs.ts';
import { Watch } from '../flow/running/progress.ts';
import { runStep } from '../flow/running/step.ts';
import { describeThreshold } from '../flow/running/thresholds.ts';
import type { Stage } from '../flow/stage.ts';
import { loadConfig } from './config.ts';
import { allStages, flowJsonSchema, metricRows, optionRows } from './describe.ts';
import { type RunFlags, requestOf } from './run.ts';
import { formatDiagnostic, formatTable } from './terminal.ts';

async function project(flags: RunFlags): Promise<{ request: Request; host: Host }> {
  const request = requestOf('', flags, await loadConfig(process.cwd()));
  return { request, ...(await loadPlugins(request, [])) };
}

function section(title: string, rows: readonly (readonly string[])[]): void {
  if (rows.length > 0) console.log(`${title}\n${formatTable(rows)}\n`);
}

export async function list(flags: RunFlags): Promise<number> {
  const { request, host } = await project(flags);
  section(
    'flows',
    builtInFlows().map((name) => [name, readLayers(name, request.cwd, request).at(-1)?.data.summary ?? '']),
  );
  section(
    'stages',
    host.list('stage').map(({ name, summary = '' }) => [name, summary]),
  );
  for (const kind of ['engine', 'extension'] as const) {
    for (const group of [...new Set(host.list(kind).map((entry) => entry.group))].sort()) {
      const mark = (name: string): string =>
        kind === 'engine' && host.defaultEngine(group) === name ? `${name} (default)` : name;
      section(
        `${kind}s: ${group}`,
        host.list(kind, group).map(({ name, summary = '' }) => [mark(name), summary]),
      );
    }
  }
  return 0;
}

function explainStage(stage: Stage): void {
  const { needs, uses, gives, mayGive, ships, certifies, inspects, engines } = stage;
  const wiring = Object.entries({ needs, uses, gives, mayGive, ships, certifies, inspects, engines }).filter(
    ([, names]) => names?.length,
  );
  console.log(`stage ${stage.name}: ${stage.summary}\n`);
  section(
    'artifacts and engines',
    wiring.map(([word, names = []]) => [word, names.join(', ')]),
  );
  section(
    'options',
    optionRows(stage).flatMap(([name, type, given, summary]) => [
      [name, `${type}${given && `; default ${given}`}`],
      ['', summary],
    ]),
  );
  section('metrics', metricRows(stage));
}

async function explainFlow(request: Request): Promise<void> {
  const layers = readLayers(request.flow, request.cwd, request);
  const { host } = await loadPlugins(request, layers);
  const problems: Problem[] = [];
  const flow = composeFlow(layers, problems);
  const overrides = request.overrides
    .filter(({ projectDefault }) => !projectDefault)
    .map((each) => ({ ...each, place: {} }));
  const plan = await planFlow(flow, host, request, overrides, problems);
  const faults = problems.filter(({ code, file }) => code !== 'flow.missing-input' || file);
  if (faults.length > 0) throw new Refusal(faults);
  console.log(`flow ${flow.name}: ${layers.findLast(({ data }) => data.summary)?.data.summary ?? ''}\n`);
  const remarks = ({ written, insteadOf, rerunsFrom, optionsFrom }: (typeof plan.steps)[number]): string =>
    [
      insteadOf && `only if ${insteadOf.join(' or ')} reaches a limit`,
      rerunsFrom && `may rerun the stages from ${rerunsFrom}`,
      optionsFrom && `takes options from ${optionsFrom}`,
      Object.keys(written).length > 0 && JSON.stringify(written),
    ]
      .filter(Boolean)
      .join('; ');
  section(
    'stages',
    plan.steps.map((step) => [step.id, step.stage.summary, remarks(step)]),
  );
  section('aliases', [...flow.aliases]);
  section(
    'matrix',
    [...flow.matrix].map(([key, axis]) => [key, JSON.stringify(axis.map(({ value }) => value))]),
  );
  section(
    'require',
    plan.require.map((check) => [check.metric, describeThreshold(check)]),
  );
}

export async function explain(name: string, flags: RunFlags): Promise<number> {
  const { request, host } = await project(flags);
  const isFlow = builtInFlows().includes(name) || isFile(name);
  if (isFlow) await explainFlow({ ...request, flow: name });
  if (host.find('stage', '', name)) explainStage((await host.stage(name)).stage);
  else if (!isFlow) {
    const plugins = await Promise.all(host.plugins.map((known) => known.load()));
    const codes = new Map([CORE_CODES, ...plugins.map((plugin) => plugin.codes ?? {})].flatMap(Object.entries));
    if (!codes.has(name)) {
      const hint = suggest(name, [...builtInFlows(), ...host.names('stage'), ...codes.keys()]);
      throw new InputError({ code: 'usage.invalid', message: `"${name}" is no flow, stage or error code`, hint });
    }
    console.log(`${name}: ${codes.get(name)}`);
  }
  return 0;
}

export async function show(id: string, settings: readonly string[], flags: RunFlags): Promise<number> {
  const { request, host } = await project({
    ...flags,
    set: [...(flags.set ?? []), ...settings.map((each) => `${id}.${each}`)],
  });
  const { stage } = await host.stage(id);
  if (stage.needs.length > 0)
    throw new InputError({
      code: 'usage.invalid',
      message: `the stage "${id}" needs ${stage.needs.join(', ')}`,
      hint: 'Run it in a flow.',
    });
  const problems: Problem[] = [];
  const flow = {
    name: id,
    layers: [],
    steps: [{ id, uses: id, place: {}, skip: false, condition: [] }],
    settings: [],
    aliases: new Map(),
    require: new Map(),
    matrix: new Map(),
  };
  const own = request.overrides.filter(({ key, projectDefault }) => !projectDefault || key.startsWith(`${id}.`));
  const plan = await planFlow(
    flow,
    host,
    request,
    own.map((each) => ({ ...each, place: {} })),
    problems,
  );
  if (problems.length > 0) throw new Refusal(problems);
  const session = { request, flow, host, external: [], points: [] };
  const around = {
    session,
    engines: plan.engines,
    folders: new Map(),
    inputs: new Inputs(request.cwd),
    watch: new Watch(request, id),
  };
  const { files = {}, diagnostics = [] } = await runStep(plan.steps[0], new Map(), around);
  for (const text of Object.values(files)) process.stdout.write(text);
  for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
  return diagnostics.some(({ severity }) => severity === 'error') ? 1 : 0;
}

export async function schema(flags: RunFlags): Promise<number> {
  console.log(JSON.stringify(await flowJsonSchema((await project(flags)).host), null, 2));
  return 0;
}

export async function diff(
  before: string,
  after: string,
  flags: RunFlags & { failOnRegression?: boolean; tolerance: number },
): Promise<number> {
  const stages = await allStages((await project(flags)).host);
  const changes = diffRuns(
    before,
    after,
    new Map(stages.flatMap((stage) => Object.entries(stage.metrics ?? {}))),
    flags.tolerance / 100,
  );
  const rows = changes.map(({ design, subject, before: old, after: now, verdict }) => [
    design,
    subject,
    (old ?? now) === undefined ? '' : `${old ?? 'none'} -> ${now ?? 'none'}`,
    verdict,
  ]);
  console.log(flags.json ? JSON.stringify({ format: 1, changes }, null, 2) : formatTable(rows, '') || 'no differences');
  return flags.failOnRegression && changes.some(({ verdict }) => verdict === 'worse') ? 1 : 0;
}

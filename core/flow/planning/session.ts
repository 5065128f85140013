import { dirname } from 'node:path';
import { isStop, type Problem, Refusal } from '../diagnostic.ts';
import { suggest } from '../nearest.ts';
import type { Plugin } from '../plugin.ts';
import { checkPlugin } from '../plugins/checks.ts';
import type { ExternalPlugin } from '../plugins/external.ts';
import { Host } from '../plugins/host.ts';
import { isPath } from '../plugins/packages.ts';
import { type Request, resolvePath } from '../request.ts';
import { composeFlow, type Flow, type Setting } from './compose.ts';
import { type Layer, readLayers } from './layers.ts';
import { checkMetric, type Plan, planFlow } from './plan.ts';
import type { Place } from './validate.ts';

const MAX_POINTS = 4096;

export interface Point {
  /** Safe as the name of a folder. Empty without a matrix. */
  readonly label: string;
  readonly values: Readonly<Record<string, unknown>>;
  readonly plan: Plan;
}

/** A request with its flow read, its plugins loaded and every point of its matrix checked. */
export interface Session {
  readonly request: Request;
  readonly flow: Flow;
  readonly host: Host;
  readonly external: readonly ExternalPlugin[];
  readonly points: readonly Point[];
}

export async function loadPlugins(
  request: Request,
  layers: readonly Layer[],
  objects: readonly Plugin[] = [],
): Promise<Pick<Session, 'host' | 'external'>> {
  const external: (ExternalPlugin & { place: Place })[] = [];
  const named: (Request['plugins'][number] & { place?: Place })[] = [
    ...request.plugins,
    ...layers.flatMap(({ data, path, placeOf }) =>
      (data.plugins ?? []).map((specifier, at) => ({
        specifier,
        folder: dirname(path),
        place: placeOf(['plugins', at]),
      })),
    ),
  ];
  for (const { specifier, folder, place = {} } of named) {
    const { loadExternalPlugin } = await import('../plugins/external.ts');
    try {
      const path = isPath(specifier) ? resolvePath(request, folder, specifier) : undefined;
      const loaded = await loadExternalPlugin(specifier, path, folder);
      if (!external.some(({ plugin }) => plugin === loaded.plugin)) external.push({ ...loaded, place });
    } catch (error) {
      throw isStop(error) ? new Refusal([{ ...place, ...error.diagnostic }]) : error;
    }
  }
  const unfiled = objects.map((plugin) => ({ plugin: checkPlugin(plugin, 'an object'), digest: '', files: [] }));
  return { host: await Host.open([...external, ...unfiled]), external };
}

/** Names that differ even where a file system ignores case: each as it is, or with a number added. */
export function distinctNames(names: readonly string[], reserved: readonly string[] = []): string[] {
  const taken = new Set(reserved);
  const wanted = new Set(names.map((name) => name.toLowerCase()));
  return names.map((name) => {
    let fresh = name;
    for (
      let count = 2;
      taken.has(fresh.toLowerCase()) || (fresh !== name && wanted.has(fresh.toLowerCase()));
      count++
    ) {
      fresh = `${name}-${count}`;
    }
    taken.add(fresh.toLowerCase());
    return fresh;
  });
}

function labelOf(settings: readonly Setting[]): string {
  const parts = settings.map(
    ({ key, value }) =>
      `${key.slice(key.indexOf('.') + 1)}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
  );
  return parts
    .join(',')
    .replace(/[^\w=,.+-]+/g, '_')
    .slice(0, 120);
}

function combinations(flow: Flow, overrides: readonly Setting[]): Setting[][] {
  const fixed = new Set(overrides.map(({ key }) => flow.aliases.get(key) ?? key));
  let points: Setting[][] = [[]];
  for (const [key, axis] of flow.matrix) {
    if (fixed.has(key)) continue;
    if (points.length * axis.length > MAX_POINTS) {
      throw new Refusal([
        { code: 'flow.too-big', message: `the matrix has more than ${MAX_POINTS} points`, ...axis[0].place },
      ]);
    }
    points = points.flatMap((point) => axis.map((setting) => [...point, setting]));
  }
  return points;
}

function checkBest({ best, matrix }: Flow, plan: Plan, problems: Problem[]): void {
  if (!best) return;
  const invalid = (message: string) => problems.push({ code: 'flow.invalid', message, ...best.place });
  checkMetric(best, plan.metrics, problems);
  if (matrix.size === 0) invalid('"best" chooses among the points of a matrix, and there is none');
  if (!best.better && plan.metrics.get(best.metric)?.better === 'neither') {
    invalid(`say which way "${best.metric}" is better: best: { metric: ${best.metric}, better: lower }`);
  }
}

/** `objects` are plugins that live in this process only, and so must not meet a cache or a worker. */
export async function openSession(request: Request, objects: readonly Plugin[] = []): Promise<Session> {
  const layers = readLayers(request.flow, request.cwd, request);
  const { host, external } = await loadPlugins(request, layers, objects);
  const problems: Problem[] = [];
  const flow = composeFlow(layers, problems);
  const given = request.overrides.map((override): Setting => ({ ...override, place: override.place ?? {} }));
  // A project's defaults apply to the flows that have the stage, and give way to a flow file of the user's.
  const fits = ({ key }: Setting) =>
    key.startsWith('engines.') || flow.steps.some(({ id }) => (flow.aliases.get(key) ?? key).startsWith(`${id}.`));
  const builtIn = flow.settings.filter(({ folder }) =>
    layers.some((layer) => layer.builtIn && dirname(layer.path) === folder),
  );
  const defaults = given.filter((setting) => setting.projectDefault);
  for (const { key, place } of defaults.filter((setting) => !fits(setting))) {
    const [id] = key.split('.');
    if (host.find('stage', '', id)) continue;
    problems.push({
      code: 'flow.unknown-stage',
      message: `there is no stage "${id}"`,
      hint: suggest(id, host.names('stage')),
      ...place,
    });
  }
  flow.settings = [
    ...builtIn,
    ...defaults.filter(fits),
    ...flow.settings.filter((setting) => !builtIn.includes(setting)),
  ];

  const overrides = given.filter((setting) => !setting.projectDefault);
  const all = combinations(flow, overrides);
  const labels = distinctNames(all.map(labelOf));
  const points: Point[] = [];
  for (const [index, settings] of all.entries()) {
    const plan = await planFlow(flow, host, request, [...settings, ...overrides], problems);
    points.push({
      label: labels[index],
      values: Object.fromEntries(settings.map(({ key, value }) => [key, value])),
      plan,
    });
  }
  if (problems.length === 0 && request.to === undefined) checkBest(flow, points[0].plan, problems);
  for (const name of request.without) host.get('extension', 'reporter', name);
  if (problems.length > 0)
    throw new Refusal([...new Map(problems.map((each) => [JSON.stringify(each), each])).values()]);
  return { request, flow, host, external, points };
}

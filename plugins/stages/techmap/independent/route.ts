// The way of the stage `techmap` under the model `speed-independent`: from a subject to a mapping that is verified with
// every delay ignored.
import type { Diagnostic, Rerun, StageContext } from 'rubato-eda';
import {
  hasEdges,
  isTimed,
  type Library,
  type Netlist,
  type Subject,
  UNBOUNDED,
  type Verdict,
  withoutDelays,
} from 'rubato-eda/model';
import { planArbiters } from '../arbitration.ts';
import type { Mapping } from '../assemble.ts';
import { type MappingOptions, mappingContextOf } from '../mapping-context.ts';
import { findPatterns, fitsFanIn, usableCells } from '../patterns.ts';
import { Repair } from '../repair.ts';
import type { SingleCells } from '../search.ts';
import { Sizer } from '../sizing.ts';
import { TUNING } from '../tuning.ts';
import { arbitratedIn } from './arbiters.ts';
import { mapIndependently } from './map.ts';
import type { Haste } from './options.ts';

export interface IndependentRequest extends MappingOptions {
  readonly library: Library;
  readonly attempts: number;
  readonly effort: number;
  readonly haste?: Haste;
  verifyUntimed(netlist: Netlist): Verdict;
}

type CellRequest = Omit<IndependentRequest, 'attempts' | 'verifyUntimed'>;

export type IndependentRoute =
  | { readonly mapping: Mapping; readonly signals: readonly string[]; readonly rerun?: Rerun }
  | { readonly status?: 'limit'; readonly refusal: Diagnostic };

function refusal(reason: string, nets: readonly string[] = []): { refusal: Diagnostic } {
  const where = nets.length > 0 ? ` for ${nets.join(', ')}` : '';
  const message = `no speed-independent circuit was found${where}: ${reason}`;
  const hint =
    'Raise techmap.effort, take a library with more cells, or map with the model timed and meet the orderings of the flow asic.';
  return { refusal: { severity: 'error', code: 'techmap.not-independent', message, hint } };
}

/** Each signal is one cell, with an inverter after it at most. */
function bySignalInsertion(
  subject: Subject,
  request: CellRequest,
  context: StageContext,
): IndependentRoute | undefined {
  const { net, graph } = subject;
  const { spec, library, objective } = request;
  const { inverter, buffers } = findPatterns(library, Infinity, objective);
  const arbitrated = arbitratedIn(subject, planArbiters(subject, library));
  if (!graph || !hasEdges(graph) || !inverter || !arbitrated) return undefined;
  const cells = usableCells(library, objective)
    .map(({ cell }) => cell)
    .filter((cell) => cell.kind !== 'delay' && fitsFanIn(cell, subject.fanIn));
  const onProgress = (count: number): void => context.progress({ count, unit: 'candidates' });
  const found = mapIndependently(spec, net, graph, {
    ...request,
    cells,
    inverter: inverter.cell,
    arbitrated,
    onProgress,
  });
  if ('reason' in found) return refusal(found.reason, found.nets);
  const { netlist, area, cells: count, signals } = found;
  const owners = new Map(netlist.gates.map(({ output }) => [output, [output]]));
  const sizer = new Sizer(
    library,
    buffers.map(({ cell }) => cell),
    request.overloadsOf,
  );
  return { mapping: sizer.size({ choices: [], netlist, area, cells: count, owners, outputPaths: new Map() }), signals };
}

/** Where the search cannot be used: other covers of the same signals, until one needs no timing. */
async function byCovers(subject: Subject, request: IndependentRequest): Promise<IndependentRoute> {
  const { library, attempts } = request;
  const cells = library.cells.map((cell) => ({
    ...cell,
    outputs: cell.outputs.map((output) => ({ ...output, rise: UNBOUNDED, fall: UNBOUNDED })),
  }));
  const context = mappingContextOf(subject, { ...library, cells }, { ...request, verify: request.verifyUntimed });
  const repair = new Repair(context, { prices: TUNING.riskPrices, attempts });
  const first = repair.start();
  if ('uncovered' in first) return refusal('the library has no cells for it', [first.uncovered]);
  const { mapping } = await repair.run(first);
  const gates = mapping.netlist.gates.map((gate) => {
    const pin = gate.pins?.find(([, net]) => net === gate.output)?.[0];
    const own = library.cells.find(({ name }) => name === gate.cell)?.outputs.find((output) => output.pin === pin);
    return own ? { ...gate, rise: own.rise, fall: own.fall } : gate;
  });
  return {
    mapping: { ...mapping, netlist: { ...mapping.netlist, gates } },
    signals: subject.forms.map(({ signal }) => signal),
  };
}

function verified(route: IndependentRoute, request: IndependentRequest): IndependentRoute {
  if ('refusal' in route) return route;
  const { status, findings, reason } = request.verifyUntimed(route.mapping.netlist);
  if (status === 'pass') return route;
  if (status === 'limit') return { status, ...refusal(`the best one could not be verified, since ${reason}`) };
  const [{ subject: net, message }] = findings;
  return refusal(`the best one fails with other delays. ${message}`, route.mapping.owners.get(net) ?? [net]);
}

async function mapUntimed(
  subject: Subject,
  request: IndependentRequest,
  context: StageContext,
): Promise<IndependentRoute> {
  const searched = bySignalInsertion(subject, request, context);
  const route = searched && verified(searched, request);
  // The search takes one request for each arbiter, and the covers may know a better one.
  if (route && (!('refusal' in route) || planArbiters(subject, request.library).size === 0)) return route;
  return verified(await byCovers(subject, request), request);
}

/** Equations that count on the specification's delays are made again without them. */
export async function mapSpeedIndependent(
  subject: Subject,
  request: IndependentRequest,
  context: StageContext,
): Promise<IndependentRoute> {
  if (!isTimed(subject.net)) return mapUntimed(subject, request, context);
  const rerun = await context.rerun({ change: ({ net }) => ({ net: net && withoutDelays(net) }) });
  if (!rerun) return mapUntimed(subject, request, context);
  const error = rerun.diagnostics.find(({ severity }) => severity === 'error');
  if (rerun.status !== 'pass' || !rerun.artifacts.subject) {
    const status = rerun.status === 'limit' ? rerun.status : undefined;
    return {
      status,
      ...refusal(`with the specification's delays ignored, ${error?.message ?? 'there is nothing to map'}`),
    };
  }
  const route = await mapUntimed(rerun.artifacts.subject, request, context);
  return 'refusal' in route ? route : { ...route, rerun };
}

/** For the timed model, which verifies the result with the library's delays. A text says why there is none. */
export function mapToSingleCells(subject: Subject, request: CellRequest, context: StageContext): SingleCells | string {
  const route = bySignalInsertion(subject, request, context);
  if (!route) return 'it needs a state graph, an inverter, and arbiters that it can build around';
  return 'refusal' in route ? route.refusal.message : route;
}

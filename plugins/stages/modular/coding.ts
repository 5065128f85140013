// Solves real CSC conflicts on the projections in which they show, and carries the new signals back into the whole
// net. A refinement names only transitions that the whole net has too, which is what lets it be replayed there.
import { type CodingScope, type Diagnostic, reportConflict, type StageContext, type StageResult } from 'rubato-eda';
import { fingerprint, type Net, namesInUse, Projector, type Refinement, refineNet } from 'rubato-eda/model';
import { TUNING } from './tuning.ts';

/** An output with a conflict, and the signals that were tried for it, as indices. */
export interface OutputConflict {
  readonly signal: number;
  readonly signals: readonly number[];
}

type Coded = { readonly refinements: readonly Refinement[] } | { readonly failure: StageResult<never> };

function limitReached(message: string): Coded {
  return { failure: { status: 'limit', diagnostics: [{ severity: 'error', code: 'modular.limit', message }] } };
}

/** Codes projections with the flow's own stage `csc`, or with the coder engine in a flow that has none. */
export class ProjectionCoder {
  readonly warnings: Diagnostic[] = [];
  private readonly context: StageContext;
  private readonly maxStates: number;
  private readonly originalSignals: number;
  private usesStage = true;

  constructor(original: Net, maxStates: number, context: StageContext) {
    this.context = context;
    this.maxStates = maxStates;
    this.originalSignals = original.signals.length;
  }

  /** Handles those of the conflicts that share no signal. The others may vanish with them, so they wait a round. */
  async insertSignals(whole: Net, conflicts: readonly OutputConflict[]): Promise<Net | StageResult<never>> {
    const projector = new Projector(whole);
    const nameOf = (signal: number): string => whole.signals[signal].name;
    const touched = new Set<number>();
    let net = whole;
    for (const { signal, signals } of conflicts) {
      if (signals.some((each) => touched.has(each))) continue;
      for (const each of signals) touched.add(each);
      const isWhole = signals.length === whole.signals.length;
      const local = isWhole ? whole : projectionOf(projector, whole, { signal, signals });
      const scope: CodingScope = {
        transitions: local.transitions.filter((each) => isWhole || each.signal >= 0).map(({ name }) => name),
        reserved: namesInUse(net),
        timed: isWhole,
        inserted: net.signals.length - this.originalSignals,
      };
      const isInside = (each: number): boolean => signals.includes(each);
      const alongside = conflicts
        .map((conflict) => conflict.signal)
        .filter((each) => isInside(each) && projector.triggersOf(each).every(isInside));
      // One signal may serve all the outputs that the projection holds. If not, it need only serve this one.
      let coded = await this.code(local, isWhole ? scope : { ...scope, signals: alongside.map(nameOf) });
      if ('failure' in coded && !isWhole) coded = await this.code(local, { ...scope, signals: [nameOf(signal)] });
      if ('failure' in coded) return coded.failure;
      net = coded.refinements.reduce(refineNet, net);
    }
    return net;
  }

  private async code(net: Net, scope: CodingScope): Promise<Coded> {
    return (this.usesStage && (await this.codeByStage(net, scope))) || this.codeByEngine(net, scope);
  }

  private async codeByStage(net: Net, codingScope: CodingScope): Promise<Coded | undefined> {
    const { context, maxStates } = this;
    const explored = (await context.engine('explorer')).explore(net, { maxStates, traces: false });
    if (explored.status !== 'complete') return undefined;
    const graph = { ...explored.graph, net: fingerprint(net) };
    const change = () => ({ net, graph, codingScope });
    const rerun = await context.rerun({ only: 'csc', change, defaults: { csc: { maxStates } } });
    if (rerun && rerun.status !== 'pass') {
      const errors = rerun.diagnostics.filter(({ severity }) => severity === 'error');
      if (rerun.status === 'limit') return limitReached(errors[0]?.message ?? 'state coding reached a limit');
      return { failure: { diagnostics: errors.map((error) => ({ ...error, code: 'modular.conflict' })) } };
    }
    const { refinements } = rerun?.artifacts ?? {};
    if (refinements) return { refinements };
    this.usesStage = false;
    const message = 'the stage "csc" does not say how it changed the net, so the coder engine codes the parts instead';
    if (rerun) this.warnings.push({ severity: 'warning', code: 'modular.own-coding', message });
    return undefined;
  }

  private async codeByEngine(net: Net, { timed, inserted: _, ...names }: CodingScope): Promise<Coded> {
    const coder = await this.context.engine('coder');
    const result = coder.solve(net, { ...names, hanging: timed, maxStates: this.maxStates });
    if ('refinements' in result) return result;
    if ('reason' in result) return limitReached(result.reason);
    const unsolved = reportConflict('error', 'modular.conflict', result.conflict, '; no insertion was found');
    return { failure: { diagnostics: [unsolved] } };
  }
}

/** The projection for one output, in which the other signals keep the kinds that they have in the whole net. */
function projectionOf(projector: Projector, whole: Net, { signal, signals }: OutputConflict): Net {
  const { net } = projector.project({ signals, own: [signal], reach: TUNING.codingReach });
  const original = new Map(signals.map((each) => [whole.signals[each].name, whole.signals[each]]));
  return { ...net, signals: net.signals.map((each) => original.get(each.name) ?? each) };
}

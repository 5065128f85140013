import { type Diagnostic, diagnosticsOf, isStop, messageOf } from '../diagnostic.ts';
import type { Outcome, Result, Status } from '../outcome.ts';
import type { Plan, PlannedStep } from '../planning/plan.ts';
import type { Session } from '../planning/session.ts';
import { stackOf } from '../plugins/fault.ts';
import { resolvePath } from '../request.ts';
import { Cache } from './cache.ts';
import type { Surroundings, TaskPool } from './context.ts';
import { Inputs } from './inputs.ts';
import { Products } from './products.ts';
import { Watch } from './progress.ts';
import { keepsContent, Proofs } from './proofs.ts';
import { Rerunner } from './rerun.ts';
import { type Earlier, isError, walkSteps } from './sequence.ts';
import { checkFiles, compute, hold, readsOf, runStep } from './step.ts';
import type { StepResult, Store } from './step-result.ts';
import { unmetRequirements } from './thresholds.ts';

export interface Job {
  /** An absolute path. */
  readonly spec: string;
  readonly name: string;
  readonly point: number;
}

export function describeFault(error: unknown): Diagnostic {
  return {
    severity: 'error',
    code: 'run.fault',
    message: messageOf(error),
    hint: 'This is a defect, and not a verdict on the design.',
  };
}

/** One specification on its way through one plan. */
class DesignRun {
  private readonly job: Job;
  private readonly plan: Plan;
  private readonly around: Surroundings;
  private readonly cache: Cache | undefined;
  private readonly products = new Products();
  private readonly reported: string[] = [];
  private readonly steps: Outcome['steps'][number][] = [];
  /** The deferred errors that a later step has answered. */
  private readonly settled = new Set<Diagnostic>();
  /** What each step last read and gave, which a rerun on the same artifacts need not compute again. */
  private readonly latest = new Map<PlannedStep, { reads: Store; result: StepResult }>();
  private readonly proofs: Proofs;
  private status: Status = 'pass';
  private stack: string | undefined;

  constructor(session: Session, job: Job, taskPool?: TaskPool) {
    const { request, points } = session;
    this.job = job;
    this.plan = points[job.point].plan;
    this.cache = request.cache && new Cache(request.cache);
    const inputs = new Inputs(request.cwd);
    const watch = new Watch(request, job.name);
    this.around = { session, engines: this.plan.engines, folders: new Map(), inputs, watch, taskPool };
    const provable = session.host.list('stage').flatMap(({ certifies }) => certifies ?? []);
    this.proofs = new Proofs(this.products, provable);
  }

  async run(): Promise<Outcome> {
    await this.guarded(() => this.runSteps());
    if (this.status === 'pass' && this.proofs.openErrors.length > 0) this.status = 'fail';
    if (this.status === 'pass') this.checkProof();
    if (this.status === 'pass' || this.status === 'fail') this.checkRequirements();
    await this.guarded(() => this.report());
    const { steps, stack, reported } = this;
    const { inputs } = this.around;
    const files = Object.fromEntries(this.products.files);
    return {
      ...this.result(),
      files,
      shipped: this.proofs.shippedFiles,
      reported,
      steps,
      inputs: inputs.list(),
      variables: [...inputs.variables],
      readsAbsolutePath: inputs.readsAbsolutePath,
      stack,
    };
  }

  private result(): Result {
    const said = [...this.products.said.values()].flat();
    const premises = this.status === 'pass' ? this.proofs.premises : undefined;
    return {
      status: this.status,
      metrics: Object.fromEntries(this.products.metrics),
      // An open error stands even if a later round of its step said something else.
      diagnostics: [...new Set([...said.filter((each) => !this.settled.has(each)), ...this.proofs.openErrors])],
      ...(premises && { premises }),
    };
  }

  private say(...diagnostics: Diagnostic[]): void {
    const { said } = this.products;
    said.set(`#${said.size}`, diagnostics);
  }

  private async guarded(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.status = isStop(error) ? error.status : 'fault';
      this.say(...(isStop(error) ? diagnosticsOf(error) : [describeFault(error)]));
      if (!isStop(error)) this.stack = stackOf(error);
    } finally {
      this.around.watch.end();
    }
  }

  private async runSteps(): Promise<void> {
    const { session, inputs } = this.around;
    const { request } = session;
    const { steps } = this.plan;
    this.products.store.set('source', hold(inputs.source(this.job.spec)));
    if (request.netlist !== undefined) {
      this.products.store.set('netlistSource', hold(inputs.source(resolvePath(request, request.cwd, request.netlist))));
    }
    await walkSteps(steps, this.products, {
      run: (step, earlier) => this.runTimed(step, earlier),
      accept: (...given) => this.accept(...given),
      note: (diagnostic) => this.say(diagnostic),
    });
  }

  private async runTimed(step: PlannedStep, earlier?: Earlier): Promise<StepResult> {
    const { store } = this.products;
    const started = performance.now();
    this.around.watch.begin(step.id);
    let cached = false;
    try {
      const result = await this.execute(step, store, earlier);
      this.latest.set(step, { reads: readsOf(step, store), result });
      cached = result.cached;
      return result;
    } finally {
      this.steps.push({ id: step.id, cached, seconds: (performance.now() - started) / 1000 });
    }
  }

  private execute(step: PlannedStep, store: Store, earlier?: Earlier): Promise<StepResult> {
    const reruns = earlier && new Rerunner(earlier, (...again) => this.executeAgain(...again));
    return runStep(step, store, { ...this.around, reruns }, this.cache);
  }

  private async executeAgain(step: PlannedStep, store: Store, earlier?: Earlier): Promise<StepResult> {
    const reads = readsOf(step, store);
    const known = this.latest.get(step);
    const isSame =
      known?.reads.size === reads.size && [...reads].every(([name, held]) => known.reads.get(name) === held);
    return isSame ? known.result : this.execute(step, store, earlier);
  }

  /** Says whether the flow goes on. */
  private accept(step: PlannedStep, result: StepResult, adopted: boolean): boolean {
    const { diagnostics = [], status } = result;
    // A rerun may have had other artifacts to start from, so it does not count as the same step asking again.
    const judged = adopted ? { ...step, id: `${step.id}, run again` } : step;
    for (const error of this.proofs.record(judged, result)) this.settled.add(error);
    if (status === 'limit') this.status = 'limit';
    else if (status !== 'deferred' && diagnostics.some(isError)) this.status = 'fail';
    return this.status === 'pass';
  }

  private checkProof(): void {
    const { request, flow } = this.around.session;
    const allowed = request.to !== undefined || flow.unverified === 'allow';
    for (const [name, text] of this.proofs.displacedFiles) this.products.files.set(name, text);
    const gaps = this.proofs.gaps();
    if (gaps.length > 0 && !allowed) this.status = 'fail';
    for (const { message, hint } of gaps) {
      this.say({
        severity: allowed ? 'warning' : 'error',
        code: 'flow.unverified',
        message,
        hint: `${hint}${allowed ? '' : ', or write "unverified: allow" in the flow'}.`,
      });
    }
    for (const { step, artifact } of gaps.length === 0 ? this.proofs.outdated() : []) {
      this.say({
        severity: 'warning',
        code: 'flow.outdated-files',
        message: `the files of "${step}" hold an earlier ${artifact} than the last one; both are verified`,
        hint: `To write the last one, run "${step}" after the stage that replaces it.`,
      });
    }
  }

  private checkRequirements(): void {
    const unmet = unmetRequirements(this.plan.require, this.products.metrics);
    if (unmet.length > 0) this.status = 'fail';
    this.say(...unmet);
    for (const { metric, place } of this.plan.unchecked) {
      this.say({
        severity: 'warning',
        code: 'require.unchecked',
        message: `${metric} is not checked, since the run stops before it`,
        ...place,
      });
    }
  }

  /** A reporter runs after the verdict, so nothing could verify what it put in a circuit's place. */
  private checkShippedKept(files: Readonly<Record<string, string>> = {}): void {
    for (const [name, text] of Object.entries(files)) {
      const shipped = this.proofs.shippedText(name);
      if (shipped !== undefined && !keepsContent(shipped, text)) throw new Error(`it would replace ${name}`);
    }
  }

  private async report(): Promise<void> {
    const { host, request } = this.around.session;
    this.products.storeFiles();
    const facts = { ...this.result(), name: this.job.name, flow: this.plan.name, declared: this.plan.metrics };
    const reports: [string, string][] = [];
    for (const { name, owner } of host.list('extension', 'reporter')) {
      if (request.without.includes(name)) continue;
      const { files = {} } = await compute(
        {
          identity: ['reporter', name, facts],
          reads: this.products.store,
          run: async (artifacts, context) => {
            try {
              const files = await (await context.extension('reporter', name)).design?.({ ...facts, artifacts });
              checkFiles(files);
              this.checkShippedKept(files);
              return { files };
            } catch (error) {
              throw host.attributeFault(owner.name, `the reporter "${name}"`, error);
            }
          },
        },
        this.around,
        this.cache,
      );
      reports.push(...Object.entries(files));
    }
    // A reporter that throws changes the status, which the earlier ones' files would then misstate.
    for (const [file, text] of reports) this.products.files.set(file, text);
    this.reported.push(...reports.map(([file]) => file));
  }
}

export function runDesign(session: Session, job: Job, taskPool?: TaskPool): Promise<Outcome> {
  return new DesignRun(session, job, taskPool).run();
}

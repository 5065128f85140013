import { type Diagnostic, diagnosticsOf, InputError, isStop, LimitError, messageOf } from '../diagnostic.ts';
import type { Outcome, Result, Status } from '../outcome.ts';
import type { Plan, PlannedStep } from '../planning/plan.ts';
import type { Session } from '../planning/session.ts';
import { stackOf } from '../plugins/fault.ts';
import { resolvePath } from '../request.ts';
import { Cache } from './cache.ts';
import type { Share, Surroundings } from './context.ts';
import { Inputs } from './inputs.ts';
import { OutOfTime, Watch } from './progress.ts';
import { keepsContent, Proofs } from './proofs.ts';
import { checkFiles, compute, hold, runStep, type StepResult, type Store } from './step.ts';
import { describeThreshold, isMet, unmetRequirements } from './thresholds.ts';

export interface Job {
  /** An absolute path. */
  readonly spec: string;
  readonly name: string;
  readonly point: number;
}

const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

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
  private readonly store: Store = new Map();
  private readonly metrics = new Map<string, number>();
  private readonly files = new Map<string, string>();
  private readonly reported: string[] = [];
  private readonly steps: Outcome['steps'][number][] = [];
  /** By step, so that a later round of a repeat replaces what an earlier one said. */
  private readonly said = new Map<string, readonly Diagnostic[]>();
  private readonly proofs: Proofs;
  private status: Status = 'pass';
  private stack: string | undefined;

  constructor(session: Session, job: Job, share?: Share) {
    const { request, points } = session;
    this.job = job;
    this.plan = points[job.point].plan;
    this.cache = request.cache && new Cache(request.cache);
    const [inputs, watch] = [new Inputs(request.cwd), new Watch(request, job.name)];
    this.around = { session, engines: this.plan.engines, folders: new Map(), inputs, watch, share };
    const provable = session.host.list('stage').flatMap(({ certifies }) => certifies ?? []);
    this.proofs = new Proofs(this.store, provable);
  }

  async run(): Promise<Outcome> {
    await this.guarded(() => this.runSteps());
    if (this.status === 'pass' && this.proofs.openErrors.length > 0) this.status = 'fail';
    if (this.status === 'pass') this.checkProof();
    if (this.status === 'pass' || this.status === 'fail') this.checkRequirements();
    await this.guarded(() => this.report());
    const { steps, stack, reported } = this;
    const files = Object.fromEntries(this.files);
    return {
      ...this.result(),
      files,
      shipped: this.proofs.shippedFiles,
      reported,
      steps,
      inputs: this.around.inputs.list(),
      stack,
    };
  }

  private result(): Result {
    const premises = this.status === 'pass' ? this.proofs.premises : undefined;
    return {
      status: this.status,
      metrics: Object.fromEntries(this.metrics),
      // An open error stands even if a later round of its step said something else.
      diagnostics: [...new Set([...[...this.said.values()].flat(), ...this.proofs.openErrors])],
      ...(premises && { premises }),
    };
  }

  private say(...diagnostics: Diagnostic[]): void {
    this.said.set(`#${this.said.size}`, diagnostics);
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
    this.store.set('source', hold(inputs.source(this.job.spec)));
    if (request.netlist !== undefined) {
      this.store.set('netlistSource', hold(inputs.source(resolvePath(request, request.cwd, request.netlist))));
    }
    let round = 0;
    let standIn: PlannedStep | undefined;
    for (let index = 0; index < steps.length; index++) {
      const planned = steps[index];
      const step = planned.rounds[Math.min(round, planned.rounds.length - 1)] ?? planned;
      const passedOver = planned.insteadOf ? planned !== standIn : standIn?.insteadOf?.includes(step.id);
      if (!passedOver && step.condition.every((check) => isMet(check, this.metrics))) {
        const result = await this.attempt(step);
        const relief = result.status === 'limit' && steps.find(({ insteadOf }) => insteadOf?.includes(step.id));
        if (relief) {
          standIn = relief;
          const reason = result.diagnostics?.find(isError)?.message ?? 'no verdict';
          this.say({
            severity: 'info',
            code: 'flow.fallback',
            message: `"${step.id}" reached its limit (${reason}), so "${relief.id}" runs in its place`,
          });
        } else if (!this.accept(step, result)) return;
      }
      const { repeat } = planned;
      if (!repeat) continue;
      const unmet = repeat.until.find((check) => !isMet(check, this.metrics));
      round = unmet ? round + 1 : 0;
      if (unmet && round === repeat.max) {
        const message = `after ${round} rounds, ${unmet.metric} is not ${describeThreshold(unmet)}`;
        throw new LimitError({ code: 'flow.repeat-limit', message, ...unmet.place });
      }
      if (unmet) index = repeat.from - 1;
    }
  }

  private async attempt(step: PlannedStep): Promise<StepResult> {
    const { watch } = this.around;
    this.store.set('files', hold(Object.fromEntries(this.files)));
    const missing = step.stage.needs.find((name) => !this.store.has(name));
    if (missing) {
      const message = `stage "${step.id}" needs the artifact "${missing}", and the stage that gives it did not run`;
      throw new InputError({ code: 'flow.missing-input', message, ...step.place });
    }
    const started = performance.now();
    watch.begin(step.id);
    let cached = false;
    try {
      const result = await runStep(step, this.store, this.around, this.cache);
      cached = result.cached;
      return result;
    } catch (error) {
      if (!isStop(error) || error.status !== 'limit' || error instanceof OutOfTime) throw error;
      return { status: 'limit', diagnostics: [error.diagnostic], gave: new Map(), cached };
    } finally {
      this.steps.push({ id: step.id, cached, seconds: (performance.now() - started) / 1000 });
    }
  }

  /** Takes in what a step gave, and says whether the flow goes on. */
  private accept(step: PlannedStep, result: StepResult): boolean {
    const { gave, metrics, files, diagnostics = [], status } = result;
    for (const [name, held] of gave) this.store.set(name, held);
    for (const [key, value] of Object.entries(metrics ?? {})) this.metrics.set(key, value);
    for (const [name, text] of Object.entries(files ?? {})) this.files.set(name, text);
    const settled = new Set(this.proofs.record(step, result));
    for (const [id, earlier] of this.said) {
      this.said.set(
        id,
        earlier.filter((each) => !settled.has(each)),
      );
    }
    this.said.set(step.id, diagnostics);
    if (status === 'limit') this.status = 'limit';
    else if (status !== 'deferred' && diagnostics.some(isError)) this.status = 'fail';
    return this.status === 'pass';
  }

  private checkProof(): void {
    const { request, flow } = this.around.session;
    const allowed = request.to !== undefined || flow.unverified === 'allow';
    for (const [name, text] of this.proofs.displacedFiles) this.files.set(name, text);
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
    const unmet = unmetRequirements(this.plan.require, this.metrics);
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
    this.store.set('files', hold(Object.fromEntries(this.files)));
    const facts = { ...this.result(), name: this.job.name, flow: this.plan.name, declared: this.plan.metrics };
    const reports: [string, string][] = [];
    for (const { name, owner } of host.list('extension', 'reporter')) {
      if (request.without.includes(name)) continue;
      const { files = {} } = await compute(
        {
          identity: ['reporter', name, facts],
          reads: this.store,
          run: async (artifacts, context) => {
            try {
              const files = await (await context.extension('reporter', name)).design?.({ ...facts, artifacts });
              checkFiles(files);
              this.checkShippedKept(files);
              return { files };
            } catch (error) {
              throw host.blame(owner.name, `the reporter "${name}"`, error);
            }
          },
        },
        this.around,
        this.cache,
      );
      reports.push(...Object.entries(files));
    }
    // A reporter that throws changes the status, which the earlier ones' files would then misstate.
    for (const [file, text] of reports) this.files.set(file, text);
    this.reported.push(...reports.map(([file]) => file));
  }
}

export function runDesign(session: Session, job: Job, share?: Share): Promise<Outcome> {
  return new DesignRun(session, job, share).run();
}

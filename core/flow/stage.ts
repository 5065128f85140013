import type { z } from 'zod';
import type { Diagnostic } from './diagnostic.ts';
import type { SourceFile } from './source-file.ts';

/** What stages hand each other, by name: plain data and typed arrays, never changed once given. */
export interface Artifacts {
  /** The specification's file, which the run itself gives. */
  source: SourceFile;
  /** The file of `--netlist`. */
  netlistSource: SourceFile;
  /** The files that the stages so far have made for the design's folder, by name. */
  files: Readonly<Record<string, string>>;
}

/** What a stage can ask the run to do for it, by role. A flow picks one engine for each role. */
// biome-ignore lint/suspicious/noEmptyInterface: filled by declaration merging
export interface Engines {}

/** Whatever else plugins register by kind and name: formats, libraries, cost functions. */
// biome-ignore lint/suspicious/noEmptyInterface: filled by declaration merging
export interface Extensions {}

export type ArtifactName = keyof Artifacts;

export interface MetricDeclaration {
  readonly summary: string;
  readonly unit: string;
  readonly better: 'lower' | 'higher' | 'neither';
  /** It describes what the user gave, so it keeps its value when a later stage has its stage run again. */
  readonly ofInput?: boolean;
}

export interface Progress {
  readonly count: number;
  readonly unit: string;
}

/** How the stages that a flow lets a stage rerun are to differ from the first time. */
export interface RerunRequest {
  /** Gives the artifacts to start from, in place of those that the run had before the first of the stages. */
  change?(before: Partial<Artifacts>): Partial<Artifacts>;
  /** Options by the name of a stage. Each holds only where neither the flow nor the user has set it. */
  readonly defaults?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /** The id of the one stage to run, in place of all. */
  readonly only?: string;
}

export interface Rerun {
  readonly status: 'pass' | 'fail' | 'limit';
  /** The last of each artifact that the stages gave. */
  readonly artifacts: Partial<Artifacts>;
  readonly diagnostics: readonly Diagnostic[];
  /** For one that passed: lets its artifacts, metrics, files and diagnostics take the place of the run's own. */
  adopt(): void;
}

export interface StageContext {
  /** The flow's engine for a role that the stage declares, or the one of the given name. */
  engine<Role extends keyof Engines>(role: Role, name?: string): Promise<Engines[Role]>;
  /** Refuses an unknown name, with the nearest one. */
  extension<Kind extends keyof Extensions>(kind: Kind, name: string): Promise<Extensions[Kind]>;
  /** The names registered under a kind, sorted. Loads nothing. */
  extensionNames(kind: keyof Extensions): readonly string[];
  /**
   * Reads a file and records it for the cache, the lock file and bundles; undefined if it is absent.
   * The path is relative to where the named option was set, or to the folder of another file.
   */
  read(path: string, from: { option: string } | { beside: SourceFile }): Promise<SourceFile | undefined>;
  /** An environment variable, which the cache then watches; undefined if it is unset or empty. Keep it out of results. */
  environment(name: string): string | undefined;
  /** The folder of the file that set an option, or the working folder. Keep it out of results. */
  folderOf(option: string): string;
  /**
   * Runs a registered task on each input, on the run's idle workers if it has any. Inputs and
   * results are plain data, and the results keep the order of the inputs.
   */
  parallel<Input, Result>(task: Task<Input, Result>, inputs: readonly Input[]): Promise<Result[]>;
  /**
   * Runs the flow's own stages again, from the one that `rerunsFrom` names up to this one, with their options, hooks
   * and cache. Undefined if the flow has no such stages. The run's results stay as they are unless one is adopted.
   */
  rerun(request: RerunRequest): Promise<Rerun | undefined>;
  /** Cheap enough to call every few milliseconds. Throws when the run is out of time. A count of 0 is not shown. */
  progress(progress: Progress): void;
}

/** A share of a stage's work that can run in a worker. */
export interface Task<Input, Result> {
  readonly name: string;
  run(input: Input, context: StageContext): Result | Promise<Result>;
}

/** What a certifying stage asked. With neither key, it asked whether the artifact is right, and no more. */
export interface Question {
  /** How its view of the design differs from the usual one, such as `with delays ignored`. */
  readonly model?: string;
  /** What it checked besides, each in words, such as `a+ to x+ within [0,10]`. */
  readonly requirements?: readonly string[];
}

/** Something that a proof takes for granted, and that the user must make true. */
export interface Premise {
  readonly kind: string;
  readonly statement: string;
}

export interface StageResult<Gives extends ArtifactName = ArtifactName> {
  /** All that the stage declares, unless it stops the flow. */
  readonly artifacts?: Partial<Pick<Artifacts, Gives>>;
  readonly metrics?: Readonly<Record<string, number>>;
  /** An error among them fails the design and stops the flow, unless `status` says otherwise. */
  readonly diagnostics?: readonly Diagnostic[];
  /** Files for the design's folder, by name. */
  readonly files?: Readonly<Record<string, string>>;
  /**
   * `limit`: no verdict was reached, and the flow stops.
   * `deferred`: the flow goes on, and the errors fail it at the end unless a later stage certifies
   * what this one could not, in answer to the same question.
   */
  readonly status?: 'limit' | 'deferred';
  /** From a stage that certifies. */
  readonly question?: Question;
  /** From a stage that certifies: all that its proof rests on. */
  readonly premises?: readonly Premise[];
}

export interface Wiring {
  readonly needs?: readonly ArtifactName[];
  readonly gives?: readonly ArtifactName[];
  readonly ships?: readonly ArtifactName[];
  readonly readsBack?: boolean;
  readonly metrics?: Readonly<Record<string, MetricDeclaration>>;
  readonly volatile?: boolean;
}

export interface Stage<
  Needs extends ArtifactName = ArtifactName,
  Uses extends ArtifactName = ArtifactName,
  Gives extends ArtifactName = ArtifactName,
  Options extends z.ZodObject = z.ZodObject,
> {
  readonly name: string;
  readonly summary: string;
  readonly needs: readonly Needs[];
  /** Artifacts that it reads if an earlier stage gave them. */
  readonly uses?: readonly Uses[];
  readonly gives: readonly Gives[];
  /**
   * Artifacts that it gives only at times, such as a new version of one that it needs. One that is among `gives`
   * too is counted on when the flow is planned, and a later stage that needs it fails if it is missing.
   */
  readonly mayGive?: readonly Gives[];
  /** Artifacts that it proves right when it ends without an error. Giving one anew voids the proof. */
  readonly certifies?: readonly ArtifactName[];
  /** Artifacts in which it checks something that their proof does not cover. What is shipped must have passed it. */
  readonly inspects?: readonly ArtifactName[];
  /** Artifacts that its files put into the user's hands, as a netlist is in its Verilog. They must be proven. */
  readonly ships?: readonly ArtifactName[];
  /**
   * What it ships came back from outside, as a netlist does from layout. That must be proven like any other, but the
   * inspections and the files of the run's proofs are about what the run itself made.
   */
  readonly readsBack?: boolean;
  /** Those of its files that go with what it ships and do not hold it, such as a testbench. */
  readonly companions?: readonly string[];
  /** Its result depends on more than the run can see, so it is never cached. */
  readonly volatile?: boolean;
  readonly engines?: readonly (keyof Engines)[];
  /** For a flow that does not say: the id of the first of the stages that it may rerun. */
  readonly rerunsFrom?: string;
  /** For a flow that does not say: the id of the stage whose options it takes over, where it has them too. */
  readonly optionsFrom?: string;
  /** Every option has a description, and a default unless it is optional. */
  readonly options: Options;
  /** By flat key, such as `explore.states`. A later stage may report a key again. */
  readonly metrics?: Readonly<Record<string, MetricDeclaration>>;
  /** For a stage whose inputs, outputs or metrics depend on its options. */
  wire?(options: z.output<Options>): Wiring;
  run(
    inputs: Pick<Artifacts, Needs> & Partial<Pick<Artifacts, Uses>>,
    options: z.output<Options>,
    context: StageContext,
  ): StageResult<NoInfer<Gives>> | Promise<StageResult<NoInfer<Gives>>>;
}

/** All of a stage but its work, so that the file which does the work can be typed by it and still be loaded late. */
export function declareStage<
  const Needs extends ArtifactName,
  const Gives extends ArtifactName,
  Options extends z.ZodObject,
  const Uses extends ArtifactName = never,
>(declaration: Omit<Stage<Needs, Uses, Gives, Options>, 'run'>): Omit<Stage<Needs, Uses, Gives, Options>, 'run'> {
  return declaration;
}

/** The type of `run` for what `declareStage` gave. */
export type StageRun<Declaration> =
  Declaration extends Omit<Stage<infer Needs, infer Uses, infer Gives, infer Options>, 'run'>
    ? Stage<Needs, Uses, Gives, Options>['run']
    : never;

export function defineStage<
  const Needs extends ArtifactName,
  const Gives extends ArtifactName,
  Options extends z.ZodObject,
  const Uses extends ArtifactName = never,
>(stage: Stage<Needs, Uses, Gives, Options>): Stage<Needs, Uses, Gives, Options> {
  return stage;
}

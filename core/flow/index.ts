export { z } from 'zod';
export { decodeSource } from './decode.ts';
export { type Diagnostic, InputError, LimitError, type Position, type Problem } from './diagnostic.ts';
export { suggest } from './nearest.ts';
export type { BatchReport, DesignReport, Executor, Outcome, Reporter, Status, Work } from './outcome.ts';
export { readYaml, type YamlFile } from './planning/yaml-file.ts';
export { definePlugin, type Hooks, type Plugin, type Provider, type Registry } from './plugin.ts';
export { runAtExit, type Tether, tether } from './processes/tether.ts';
export { WorkerProcess } from './processes/worker-process.ts';
export { errorAt, locate, type SourceFile } from './source-file.ts';
export {
  type ArtifactName,
  type Artifacts,
  declareStage,
  defineStage,
  type Engines,
  type Extensions,
  type MetricDeclaration,
  type Premise,
  type Question,
  type Rerun,
  type RerunRequest,
  type Stage,
  type StageContext,
  type StageResult,
  type StageRun,
  type Task,
} from './stage.ts';

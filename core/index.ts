// What the package exports as `rubato-eda`: all that the author of a plugin needs of the run.

export type * from './contracts/artifacts.ts';
export * from './contracts/coding.ts';
export type { GateSplitter, StateCoder, Timer, TimingSetting } from './contracts/engines.ts';
export type * from './contracts/extensions.ts';
export * from './contracts/find-format.ts';
export * from './contracts/formats.ts';
export * from './contracts/libraries.ts';
export * from './contracts/mapping.ts';
export * from './contracts/metrics.ts';
export * from './contracts/options.ts';
export * from './contracts/question.ts';
export * from './contracts/real-delays.ts';
export * from './contracts/reporting/conflicts.ts';
export * from './contracts/reporting/findings.ts';
export * from './contracts/reporting/hidden-triggers.ts';
export * from './contracts/reporting/progress.ts';
export * from './contracts/reporting/proofs.ts';
export * from './contracts/verify-corners.ts';
export * from './flow/index.ts';
export * from './reading/cell.ts';
export * from './reading/conditions.ts';
export * from './reading/initial-values.ts';
export * from './reading/locator.ts';
export { checkCells } from './reading/netlist/cells.ts';
export * from './reading/netlist/complete.ts';
export * from './reading/tokens.ts';

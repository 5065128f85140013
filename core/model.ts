// What the package exports as `rubato-eda/model`: the data, and what several plugins do with it.
export * from './algorithms/index.ts';
export type { Analyser, Decomposer, Explorer, Solver, Synthesiser, Verifier } from './contracts/engines.ts';
export * from './model/index.ts';

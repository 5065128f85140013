import type { Analyser, Constraints, Performance, Solver } from '../model/index.ts';

declare module '../flow/stage.ts' {
  interface Artifacts {
    constraints: Constraints;
    performance: Performance;
  }
  interface Engines {
    analyser: Analyser;
    solver: Solver;
  }
}

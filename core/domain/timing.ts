import type { Constrainer, Constraints, Solver } from '../model/index.ts';

declare module '../flow/stage.ts' {
  interface Artifacts {
    constraints: Constraints;
  }
  interface Engines {
    solver: Solver;
    constrainer: Constrainer;
  }
}

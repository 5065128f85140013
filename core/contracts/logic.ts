import type { Logic, Synthesiser } from '../model/index.ts';

declare module '../flow/stage.ts' {
  interface Artifacts {
    /** The equations of `net`. */
    logic: Logic;
  }
  interface Engines {
    synthesiser: Synthesiser;
  }
}

export const literalsMetric = {
  'synthesis.literals': { summary: 'Literals in all equations', unit: 'literals', better: 'lower' },
} as const;

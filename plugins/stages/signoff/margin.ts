// Finds the margin by bisection. A wider spread only adds runs, so every spread below one that passes does too.
import type { Verdict } from 'rubato-eda/model';

/** The margin is found to one percent, which is finer than any library's delays are known. */
const STEPS = 100;

export interface Margin {
  /** A spread that passes. */
  readonly margin: number;
  /** The next greater one, which fails or reaches a limit. Absent if the margin is 1. */
  readonly beyond?: { readonly spread: number; readonly verdict: Verdict };
}

/** For a circuit that is known to pass with no spread. */
export async function findMargin(verifyAt: (spread: number) => Promise<Verdict>): Promise<Margin> {
  let passing = 0;
  let notPassing = STEPS + 1;
  let beyond: Margin['beyond'];
  // The widest comes first, since it settles the matter for a circuit with no race.
  for (let step = STEPS; step > passing; step = Math.floor((passing + notPassing) / 2)) {
    const spread = step / STEPS;
    const verdict = await verifyAt(spread);
    if (verdict.status === 'pass') passing = step;
    else {
      notPassing = step;
      beyond = { spread, verdict };
    }
  }
  return { margin: passing / STEPS, beyond };
}

/** A count of the steps that a search may still take, so that it ends the same way on every machine. */
export class Budget {
  private steps: number;

  constructor(steps: number) {
    this.steps = steps;
  }

  /** Whether a search was cut short. */
  get exhausted(): boolean {
    return this.steps < 0;
  }

  /** False if the steps are more than were left. */
  spend(steps: number): boolean {
    this.steps -= steps;
    return this.steps >= 0;
  }
}

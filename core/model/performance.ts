/** One way in which a transition can be triggered: by the token that another one put on a place. */
export interface CausalArc {
  readonly from: string;
  readonly place: string;
  readonly to: string;
  /** How often its token is the last one that the transition waits for. */
  readonly trigger: number;
  /** How much a cycle shortens for each unit by which this delay does. */
  readonly weight: number;
  /** Its mean. */
  readonly delay: number;
}

export interface Performance {
  /** The sum of weight times mean delay. */
  readonly period: number;
  /** The heaviest first. */
  readonly arcs: readonly CausalArc[];
}

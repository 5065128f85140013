// The faults that a search has met, and where, before they are given traces.
import type { Firing } from './search/schedule.ts';
import type { Move } from './system/machine.ts';
import type { Fault } from './system/system.ts';

/** Where a search met a fault: in a node, or on a move out of it. */
export interface Sighting {
  readonly fault: Fault;
  readonly node: number;
  readonly move?: Move;
  /** A run to the fault, where not every run to the node shows it. */
  readonly run?: readonly Firing[];
}

export const faultName = ({ kind, subject }: Fault): string => `${kind} ${subject}`;

/** The first sighting of each kind and subject. */
export class Sightings {
  readonly list: Sighting[] = [];
  private readonly faults = new Set<Fault>();
  private readonly names = new Set<string>();

  has(fault: Fault): boolean {
    return this.faults.has(fault);
  }

  add(fault: Fault, node: number, move?: Move, run?: readonly Firing[]): void {
    if (this.faults.has(fault)) return;
    this.faults.add(fault);
    if (this.names.has(faultName(fault))) return;
    this.names.add(faultName(fault));
    this.list.push({ fault, node, move, run });
  }
}

export const deadlockOf = (name: string): Fault => ({
  kind: 'deadlock',
  subject: name,
  message: 'Nothing can fire any more: this is a deadlock.',
});

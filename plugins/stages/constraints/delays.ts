// The free delays of a design as numbered unknowns, and the netlist that a choice of their bounds gives.
import { type Activation, type Bounds, type Gate, type Net, type Netlist, sameBounds } from 'rubato-eda/model';
import type { Freedom } from './declaration.ts';
import { type Delay, findFreeDelays, ownerKey } from './free-delays.ts';

/** The bounds of each delay, in their order. */
export type Assignment = readonly Bounds[];

const SUFFIXES = { rise: '+', fall: '-', gate: '', input: '' } as const;

/** How limits and reports name a delay. */
export const labelOf = ({ name, kind }: Delay): string => name + SUFFIXES[kind];

export class Delays {
  readonly list: readonly Delay[];
  private readonly netlist: Netlist;
  private readonly indices = new Map<string, number>();

  constructor(spec: Net, netlist: Netlist, freedoms: readonly Freedom[]) {
    this.netlist = netlist;
    this.list = findFreeDelays(spec, netlist, freedoms);
    for (const [index, { kind, owners }] of this.list.entries())
      for (const owner of owners) this.indices.set(ownerKey(kind, owner), index);
  }

  /** The index of the delay that an activation runs on, if that is free. */
  indexOf(owner: Activation['owner']): number | undefined {
    if ('transition' in owner) return this.indices.get(ownerKey('input', owner.transition));
    return this.indices.get(ownerKey('gate', owner.gate)) ?? this.indices.get(ownerKey(owner.edge, owner.gate));
  }

  /** Whether a delay differs from what the design says. One that is only rounded to whole numbers does not. */
  isChanged(index: number, assignment: Assignment): boolean {
    const { stated } = this.list[index];
    return !sameBounds(assignment[index], [Math.ceil(stated[0]), Math.floor(stated[1])]);
  }

  apply(assignment: Assignment): Netlist {
    const changedBounds = (gate: string, edge: 'rise' | 'fall'): Bounds | undefined => {
      const index = this.indexOf({ gate, edge });
      return index !== undefined && this.isChanged(index, assignment) ? assignment[index] : undefined;
    };
    const gates = this.netlist.gates.map((gate) => {
      const narrow = ({ rise, fall }: Pick<Gate, 'rise' | 'fall'>) => ({
        rise: changedBounds(gate.output, 'rise') ?? rise,
        fall: changedBounds(gate.output, 'fall') ?? fall,
      });
      // An assumption holds at every corner.
      const corners = Object.entries(gate.corners ?? {}).map(([name, delays]) => [name, narrow(delays)]);
      return { ...gate, ...narrow(gate), ...(gate.corners && { corners: Object.fromEntries(corners) }) };
    });
    const assumed = new Map(this.netlist.environment.map(({ transition, delay }) => [transition, delay]));
    for (const [index, { name, kind }] of this.list.entries())
      if (kind === 'input' && this.isChanged(index, assignment)) assumed.set(name, assignment[index]);
    const environment = [...assumed].map(([transition, delay]) => ({ transition, delay }));
    return { ...this.netlist, gates, environment };
  }
}

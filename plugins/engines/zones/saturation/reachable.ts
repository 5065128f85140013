// The reachable states of an untimed net as one diagram, with the means to ask about them.
import type { SearchOptions } from 'rubato-eda/model';
import { DEFAULT_LIMITS } from 'rubato-eda/model';
import { bitAt } from '../system/condition.ts';
import type { Machine, Move } from '../system/machine.ts';
import { SATURATION } from '../tuning.ts';
import { type Assignment, casesOfMove, type MoveCases, type Step } from './cases.ts';
import { ANY, type Cube, Diagrams, type Event } from './diagram.ts';
import { orderBits } from './order.ts';
import { saturate } from './saturate.ts';

export class Reachable {
  readonly diagrams: Diagrams;
  readonly states: number;
  readonly cases: readonly MoveCases[];
  /** For each bit of the machine. */
  readonly levels: readonly number[];
  readonly start: Uint8Array;
  private readonly steps: readonly Step[];

  constructor(machine: Machine, { maxMegabytes = DEFAULT_LIMITS.maxMegabytes, onProgress = () => {} }: SearchOptions) {
    const { actions, initial } = machine.system;
    this.cases = actions.map((_, action) => casesOfMove(machine, machine.movesOf(machine.start, action)[0]));
    this.steps = this.cases.flatMap(({ steps }) => steps);
    const groups = this.cases.map(({ steps }) => [...new Set(steps.flatMap(({ before }) => [...before.keys()]))]);
    this.levels = orderBits(
      initial.length,
      groups.filter(({ length }) => length > 0),
    );
    this.start = new Uint8Array(initial.length);
    for (const [bit, level] of this.levels.entries()) this.start[level] = bitAt(machine.start, bit);
    this.diagrams = new Diagrams(initial.length, maxMegabytes, onProgress);
    const events = this.steps.map(({ before, after }, id) => ({ ...this.eventOf(before, after), id }));
    this.states = saturate(this.diagrams, this.start, events);
  }

  cubeOf(assignment: Assignment): Cube {
    const levels = [...assignment.keys()].map((bit) => this.levels[bit]);
    const top = Math.min(this.levels.length, ...levels);
    const values = new Int8Array(Math.max(top - 1, ...levels) + 1 - top).fill(ANY);
    for (const [bit, value] of assignment) values[this.levels[bit] - top] = value;
    return { top, values };
  }

  /** The reachable states from which a step leads into a set. */
  preimage(set: number, { before, after }: Step): number {
    return this.diagrams.intersection(this.states, this.diagrams.image(set, this.eventOf(after, before)));
  }

  /**
   * A run to some state of a set. It is found backwards and only through reachable states, each of which has one, going first
   * where fewest bits differ from the start. Nothing if that takes too long.
   */
  runInto(set: number): Move[] | undefined {
    const { diagrams, start, levels } = this;
    interface Node {
      readonly state: Uint8Array;
      readonly later?: { readonly move: Move; readonly node: Node };
    }
    const byDistance: Node[][] = Array.from({ length: start.length + 1 }, () => []);
    const seen = new Set<string>();
    const add = (node: Node): void => {
      const name = Buffer.from(node.state).toString('latin1');
      if (seen.has(name)) return;
      seen.add(name);
      byDistance[node.state.reduce((sum, value, level) => sum + (value ^ start[level]), 0)].push(node);
    };
    add({ state: diagrams.nearest(set, start) });
    while (byDistance[0].length === 0) {
      const node = byDistance.find(({ length }) => length > 0)?.pop();
      if (!node || seen.size * start.length > SATURATION.bytesForTrace) return undefined;
      for (const { move, before, after } of this.steps) {
        if (!this.lies(node.state, after)) continue;
        const state = node.state.slice();
        for (const [bit, value] of before) state[levels[bit]] = value;
        if (diagrams.has(this.states, state)) add({ state, later: { move, node } });
      }
    }
    const run: Move[] = [];
    for (let { later } = byDistance[0][0]; later; later = later.node.later) run.push(later.move);
    return run;
  }

  private lies(state: Uint8Array, assignment: Assignment): boolean {
    for (const [bit, value] of assignment) if (state[this.levels[bit]] !== value) return false;
    return true;
  }

  private eventOf(before: Assignment, after: Assignment): Omit<Event, 'id'> {
    return { ...this.cubeOf(before), after: this.cubeOf(after).values };
  }
}

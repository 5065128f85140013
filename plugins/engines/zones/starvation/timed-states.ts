/**
 * The states of a finished search, each with the ages of its enabled actions. One state can have ages from which an
 * output can still come and others from which it cannot, as when two loops keep their phase. The graph of the states
 * does not tell them apart, and neither does one zone of the search.
 *
 * The ages from which the output can still come are computed backwards, and a forward search looks for any others.
 * Invariant: starvation is reported only with a timed run that leads into it.
 */
import { type Firing, type Precedence, scheduleToEnd } from '../search/schedule.ts';
import type { Space } from '../search/space.ts';
import type { Move } from '../system/machine.ts';
import { type Action, append } from '../system/system.ts';
import { STARVATION } from '../tuning.ts';
import { Ages, atMost, type Difference } from './ages.ts';
import type { Suspect } from './suspects.ts';

/** For some states, a union of sets of ages. */
type Region = Map<number, Ages[]>;

interface Edge {
  readonly from: number;
  readonly move: Move;
  readonly to: number;
}

export class TimedStates {
  private readonly space: Space;
  private readonly actions: readonly Action[];
  private readonly enabled = new Map<number, number[]>();
  private bytes = 0;

  constructor(space: Space) {
    this.space = space;
    this.actions = space.machine.system.actions;
  }

  /** A run to a timed state of the suspect in which its output is owed, now and again for ever, and cannot come. */
  runToStarvation({ wire, states, owing }: Suspect): { state: number; run: Firing[] } | undefined {
    const members = new Set(states);
    const stays = ({ move, to }: Edge): boolean =>
      members.has(to) && this.actions[move.action].effect.flips?.wire !== wire;
    const entering = new Map<number, Edge[]>();
    const escapes: Region = new Map();
    for (const state of states) {
      const edges = this.edgesOf(state);
      for (const edge of edges.filter(stays)) append(entering, edge.to, edge);
      // An action with no edge fires from no ages that can be reached, so it does no harm to count it as a way out.
      for (const action of this.enabledIn(state)) {
        const own = edges.filter(({ move }) => move.action === action);
        const ripe = this.anyAges(state).where([this.ripe(state, action)]);
        if (ripe && (own.length === 0 || !own.every(stays))) append(escapes, state, ripe.earlier());
      }
    }
    const owedAgain = this.leadingTo(new Map(owing.map((state) => [state, [this.anyAges(state)]])), entering);
    for (const [state, parts] of this.outside(owedAgain, states))
      for (const ages of parts) append(escapes, state, ages.earlier());
    const starved = this.outside(this.leadingTo(escapes, entering), owing);
    return starved.size > 0 ? this.runInto(starved) : undefined;
  }

  private enabledIn(state: number): number[] {
    const known = this.enabled.get(state);
    if (known) return known;
    const { machine, states } = this.space;
    const key = new Int32Array(machine.words);
    const list = new Int32Array(this.actions.length);
    states.read(state, key);
    const actions = [...list.subarray(0, machine.enabledIn(key, list))];
    this.enabled.set(state, actions);
    return actions;
  }

  private edgesOf(from: number): Edge[] {
    const edges: Edge[] = [];
    this.space.forEachEdge(from, (move, to) => edges.push({ from, move, to }));
    return edges;
  }

  private anyAges(state: number): Ages {
    return Ages.upTo(this.enabledIn(state).map((action) => this.actions[action].upper));
  }

  private ripe(state: number, action: number): Difference {
    return [0, this.enabledIn(state).indexOf(action) + 1, atMost(-this.actions[action].lower)];
  }

  /** For each clock after an edge, the clock before it whose age it has. */
  private sources({ from, move, to }: Edge): number[] {
    const before = this.enabledIn(from);
    return [0, ...this.enabledIn(to).map((action) => (move.restarts.has(action) ? 0 : before.indexOf(action) + 1))];
  }

  /** Adds ages to a region, and says whether they are new. */
  private grow(region: Region, state: number, ages: Ages): boolean {
    const known = region.get(state) ?? [];
    if (known.some((each) => each.includes(ages))) return false;
    region.set(state, [...known.filter((each) => !ages.includes(each)), ages]);
    this.account(ages);
    return true;
  }

  private account({ bytes }: Ages): void {
    this.bytes += bytes;
    this.space.account(this.bytes);
  }

  /** All from which the given edges lead into a region. */
  private leadingTo(goal: Region, entering: ReadonlyMap<number, readonly Edge[]>): Region {
    const region: Region = new Map();
    const pending: [number, Ages][] = [];
    const reach = (state: number, ages: Ages): void => {
      const isNew = this.grow(region, state, ages);
      if (isNew) pending.push([state, ages]);
    };
    for (const [state, parts] of goal) for (const ages of parts) reach(state, ages);
    for (const [state, ages] of pending) {
      if (this.space.stopped) break;
      if (!region.get(state)?.includes(ages)) continue;
      const differences = ages.differences();
      for (const edge of entering.get(state) ?? []) {
        const sources = this.sources(edge);
        const carried = differences.map(([clock, other, bound]): Difference => [sources[clock], sources[other], bound]);
        const before = this.anyAges(edge.from).where([this.ripe(edge.from, edge.move.action), ...carried]);
        if (before) reach(edge.from, before.earlier());
      }
    }
    return region;
  }

  private outside(region: Region, states: readonly number[]): Region {
    const rest: Region = new Map();
    for (const state of states) {
      let parts = [this.anyAges(state)];
      for (const ages of region.get(state) ?? []) {
        if (this.space.stopped) return new Map();
        parts = parts.flatMap((part) => part.without(ages));
        this.space.account(this.bytes + parts.length * ages.bytes);
      }
      if (parts.length > 0) rest.set(state, parts);
    }
    return rest;
  }

  /** Searches breadth first from the initial state. */
  private runInto(goal: Region): { state: number; run: Firing[] } | undefined {
    const reached: Region = new Map();
    const nodes: { state: number; ages: Ages; parent: number; move?: Move }[] = [];
    const reach = (state: number, start: Ages, parent: number, move?: Move): void => {
      const bounds = this.enabledIn(state).map((action) => this.actions[action]);
      const waited = start.later().where(this.anyAges(state).differences()) ?? start;
      const ages = waited.extrapolated(bounds.map(({ lower, upper }) => (upper < Infinity ? upper : lower)));
      const isNew = this.grow(reached, state, ages);
      if (isNew) nodes.push({ state, ages, parent, move });
    };
    reach(0, Ages.upTo(this.enabledIn(0).map(() => 0)), -1);
    for (const [node, { state, ages }] of nodes.entries()) {
      if (this.space.stopped) break;
      if (goal.get(state)?.some((part) => ages.where(part.differences()))) {
        const path: Move[] = [];
        for (let at = nodes[node]; at.move; at = nodes[at.parent]) path.unshift(at.move);
        return { state, run: this.timed(path, state, goal.get(state) ?? []) };
      }
      for (const edge of this.edgesOf(state)) {
        const ripe = ages.where([this.ripe(state, edge.move.action)]);
        if (ripe) reach(edge.to, ripe.renamed(this.sources(edge)), node, edge.move);
      }
    }
    return undefined;
  }

  /** Times for a path, such that it ends within one of the parts. */
  private timed(path: readonly Move[], state: number, parts: readonly Ages[]): Firing[] {
    const enabled = this.enabledIn(state);
    for (const margin of [...STARVATION.strictMargins, 0]) {
      for (const part of parts) {
        const run = scheduleToEnd(this.space.machine, path, (startOf, end) => {
          const nodeOf = (clock: number): number => (clock === 0 ? end : startOf(enabled[clock - 1]));
          return part
            .differences()
            .map(
              ([clock, other, bound]): Precedence => [
                nodeOf(other),
                nodeOf(clock),
                (bound & 1 ? 0 : margin) - Math.floor(bound / 2),
              ],
            );
        });
        if (run) return run;
      }
    }
    throw new Error('a path to a starved state has no schedule');
  }
}

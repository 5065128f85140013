/**
 * The zone search with partial order reduction, after Pradubsuwun, Yoneda and Myers, "Partial order reduction for
 * detecting safety and timing failures of timed circuits". Each node fires only a ready set (ready-sets.ts).
 *
 * Invariant: when the search ends without a fault, no cycle of nodes puts an enabled action off for ever (the ignoring
 * problem). A state on each such cycle is marked to be expanded in full, and the search starts again.
 */
import { KeyTable } from 'rubato-eda/kernel';
import type { Arena } from '../search/arena.ts';
import { cyclicCore } from '../search/components.ts';
import { IntList } from '../search/int-list.ts';
import { type Searched, withArena } from '../search/search.ts';
import type { Observer, Space } from '../search/space.ts';
import { INFINITY } from '../search/zone.ts';
import { ZoneSearch } from '../search/zone-search.ts';
import type { Condition } from '../system/condition.ts';
import type { Machine } from '../system/machine.ts';
import { graceTicks } from '../system/system.ts';
import { instantLoopActions } from '../time-stops.ts';
import { REDUCTION } from '../tuning.ts';
import { type Clocks, ReadySets } from './ready-sets.ts';
import { realRun } from './real-run.ts';

/** Fires only a ready set in each node, and orders each firing only against that set. */
class ReducedSearch extends ZoneSearch {
  /** For each node, where its record starts: the count of its enabled actions, and each with a bit for being ready. */
  readonly starts = new IntList();
  readonly records = new IntList();
  /** Pairs of the link before it and a target node; and the latest link of each node. */
  private readonly links = new IntList();
  private readonly latest = new IntList();
  private readonly stateOf = new IntList();
  private readonly readySets: ReadySets;
  private readonly unreduced: KeyTable;
  private readonly mostDrift: number;
  private ready: readonly number[] = [];

  constructor(
    space: Space,
    observer: Observer,
    arena: Arena,
    largestDelay: number,
    watched: readonly Condition[],
    unreduced: KeyTable,
  ) {
    super(space, observer, arena, (REDUCTION.mostDriftInDelays + 2) * largestDelay);
    this.readySets = new ReadySets(space.machine, watched, this.timers.lower);
    this.unreduced = unreduced;
    this.mostDrift = REDUCTION.mostDriftInDelays * largestDelay;
  }

  protected override findFirable(node: number): number {
    const { enabledCount: count, matrix, actions, state } = this.frontier;
    const all = this.space.machine.system.actions;
    const { words } = this.arena;
    const { address, stride } = matrix;
    const seeds: number[] = [];
    const leads: number[] = [];
    const clocks: Clocks = { actions, count, words, address, stride, leads };
    let drifts = false;
    for (let variable = 0; variable < count; variable++) {
      leads[variable] = 0;
      for (let other = 0; other < count; other++) {
        const bound = words[address + variable * stride + other];
        drifts ||= bound !== INFINITY && Math.abs(bound) > this.mostDrift;
        leads[variable] = Math.max(leads[variable], bound);
      }
      // The states in which the circuit rests are all kept, since a seed is what cannot stay unfired in one.
      const { role, upper } = all[actions[variable]];
      if (role !== 'monitor' && (role !== 'input' || upper < Infinity)) seeds.push(variable);
    }
    const whole = drifts || this.unreduced.find(this.key) >= 0;
    seeds.sort((a, b) => leads[a] - leads[b]);
    this.ready = (whole ? undefined : this.readySets.smallest(this.key, clocks, seeds)) ?? [...leads.keys()];
    while (this.starts.length <= node) this.starts.push(-1);
    while (this.stateOf.length <= node) this.stateOf.push(state);
    this.starts.items[node] = this.records.length;
    this.records.push(count);
    for (let variable = 0; variable < count; variable++)
      this.records.push(2 * actions[variable] + Number(this.ready.includes(variable)));
    let firable = 0;
    for (const variable of this.ready) {
      const grace = (other: number): number => (all[actions[variable]].binding ? graceTicks(all[actions[other]]) : 0);
      if (this.ready.every((other) => words[address + other * stride + variable] >= -grace(other)))
        this.firable[firable++] = variable;
    }
    return firable;
  }

  protected override listRivals(): void {
    for (const variable of this.ready) this.zone.late(variable);
  }

  protected override link(from: number, to: number): void {
    while (this.latest.length <= Math.max(from, to)) this.latest.push(-1);
    if (from < 0) return;
    this.links.push(this.latest.items[from]);
    this.latest.items[from] = this.links.length - 1;
    this.links.push(to);
  }

  recordOf(node: number): Int32Array {
    const start = this.starts.items[node];
    return this.records.items.subarray(start + 1, start + 1 + this.records.items[start]);
  }

  /** Marks a state on every cycle that puts some action off for ever, and says whether there was any. */
  markIgnoring(): boolean {
    const { links, latest, space } = this;
    const size = space.parents.length;
    const expanded = (node: number): boolean => node < this.starts.length && this.starts.items[node] >= 0;
    const putOff = space.machine.system.actions.map(() => new IntList());
    // A node that was subsumed before its expansion leads on to the one that subsumed it.
    const passedOn = new Uint8Array(size);
    for (let node = 0; node < size; node++) {
      if (!expanded(node)) passedOn[node] = 1;
      else for (const entry of this.recordOf(node)) if ((entry & 1) === 0) putOff[entry >> 1].push(node);
    }
    const successors = (node: number, visit: (next: number) => void): void => {
      for (let link = latest.items[node]; link >= 0; link = links.items[link]) {
        let next = links.items[link + 1];
        while (passedOn[next] && latest.items[next] >= 0) next = links.items[latest.items[next] + 1];
        visit(next);
      }
    };
    const known = this.unreduced.size;
    for (const { items, length } of putOff.filter((nodes) => nodes.length > 0)) {
      const members = new Uint8Array(size);
      for (let at = 0; at < length; at++) members[items[at]] = 1;
      for (const node of cyclicCore(members, successors)) {
        successors(node, (next) => {
          if (next > node || !members[next]) return;
          space.states.read(this.stateOf.items[next], this.key);
          this.unreduced.add(this.key);
        });
      }
    }
    return this.unreduced.size > known;
  }
}

/** Searches until no cycle ignores an action. Gives nothing if that takes too many rounds, or if time might stop. */
export function searchReduced(
  machine: Machine,
  watched: readonly Condition[],
  begin: () => [Space, Observer],
): Searched | undefined {
  if (instantLoopActions(machine).size > 0) return undefined;
  const unreduced = new KeyTable(machine.words);
  for (let round = 0; round < REDUCTION.mostRounds; round++) {
    const [space, observer] = begin();
    let search: ReducedSearch | undefined;
    let again = false;
    withArena(space, (arena, largest) => {
      search = new ReducedSearch(space, observer, arena, machine.system.timed ? largest : 0, watched, unreduced);
      search.run();
      again = !space.stopped && search.markIgnoring();
    });
    if (again) continue;
    const readyAt = (node: number): number[] =>
      [...(search?.recordOf(node) ?? [])].flatMap((entry) => (entry & 1 ? entry >> 1 : []));
    return {
      method: 'partial order reduction',
      runTo(node, last) {
        const path = space
          .lineTo(node)
          .map((each) => ({ move: machine.moves[space.moves.items[each]], ready: readyAt(space.parents.items[each]) }));
        return realRun(machine, last ? [...path, { move: last, ready: readyAt(node) }] : path, last !== undefined);
      },
    };
  }
  return undefined;
}

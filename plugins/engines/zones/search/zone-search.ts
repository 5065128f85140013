/**
 * The full timed search, breadth first, with a waiting list and a passed list. A zone is a DBM over the times at which
 * the enabled actions will fire, so that it is bounded and needs no extrapolation.
 *
 * Order-free zones are POSET timing, after Mercer, Myers and Yoneda, "Improved POSET timing analysis in timed Petri
 * nets". Such a zone also keeps recent firings, and orders a new one only against those that it depends on.
 * Its synchronised part, in which every past firing precedes every future one, holds only points that some
 * reordering of the path reaches, and all that the path itself reaches. Inclusion and the question of what
 * can fire are both settled on that part, so no state or edge is invented and none is missed.
 */
import type { Dependence } from '../system/dependence.ts';
import type { Move } from '../system/machine.ts';
import { graceTicks } from '../system/system.ts';
import { ZONE_SEARCH } from '../tuning.ts';
import type { Arena } from './arena.ts';
import { Frontier, Timers } from './frontier.ts';
import { PassedList } from './passed-list.ts';
import type { Observer, Space } from './space.ts';
import { INFINITY, MAX_BOUND, Zone } from './zone.ts';

export class ZoneSearch {
  protected readonly space: Space;
  protected readonly observer: Observer;
  protected readonly arena: Arena;
  /** Absent for ordered zones. */
  private readonly dependence: Dependence | undefined;
  protected readonly zone: Zone;
  protected readonly frontier: Frontier;
  protected readonly timers: Timers;
  protected readonly passed: PassedList;
  protected readonly key: Int32Array;
  protected readonly next: Int32Array;
  protected readonly firable: Int32Array;
  /** The first node that is deeper than the one in hand. */
  private nextLevel = 0;

  constructor(space: Space, observer: Observer, arena: Arena, largestDelay: number, dependence?: Dependence) {
    const { machine } = space;
    this.space = space;
    this.observer = observer;
    this.arena = arena;
    this.dependence = dependence;
    this.zone = new Zone(arena);
    this.frontier = new Frontier(arena, machine);
    this.timers = new Timers(machine);
    this.passed = new PassedList(arena, largestDelay);
    this.key = new Int32Array(machine.words);
    this.next = new Int32Array(machine.words);
    this.firable = new Int32Array(machine.system.actions.length);
  }

  run(): void {
    const { space, zone, timers, frontier } = this;
    timers.startAll();
    zone.reserve(timers.count + 1);
    zone.restart();
    this.startTimers(0);
    this.store(space.addState(space.machine.start), -1, -1, -1);
    for (let node = 0; node < space.parents.length && !space.stopped; node++) {
      if (node === this.nextLevel) this.nextLevel = space.parents.length;
      if (frontier.take(node)) this.expand(node);
      space.account(this.arena.bytes + this.passed.bytes + frontier.bytes);
    }
    space.zones = this.passed.size;
  }

  private expand(node: number): void {
    const { space, frontier, key, next, observer } = this;
    const { machine } = space;
    const { state } = frontier;
    space.states.read(state, key);
    observer.inspect(node, key, frontier.actions, frontier.enabledCount);
    const count = this.findFirable(node);
    for (let at = 0; at < count && !space.stopped; at++) {
      const variable = this.firable[at];
      const moves = machine.movesOf(key, frontier.actions[variable]);
      for (let way = 0; way < moves.length; way++) {
        const move = moves[way];
        let target = space.knownTarget(state, move.id);
        if (target >= 0) space.states.read(target, next);
        else {
          const faulty = machine.apply(key, move, next);
          const goesOn = !faulty || observer.fail(node, move, machine.faults, next);
          if (!goesOn) continue;
          target = space.addState(next);
          space.addEdge(state, move.id, target);
        }
        this.fire(variable, move);
        this.store(target, node, move.id, variable);
      }
    }
  }

  /** Lists the variables of the actions that can fire next, and counts them. */
  protected findFirable(_node: number): number {
    const { zone, frontier } = this;
    const { enabledCount, matrix, actions } = frontier;
    const all = this.space.machine.system.actions;
    zone.reserve(matrix.size);
    for (let past = enabledCount; past < matrix.size; past++) zone.early(past, 0);
    for (let variable = 0; variable < enabledCount; variable++) zone.late(variable);
    zone.order(matrix);
    let count = 0;
    for (let variable = 0; variable < enabledCount; variable++) {
      const { binding } = all[actions[variable]];
      let other = 0;
      while (other < enabledCount && zone.bound(other, variable) >= (binding ? -graceTicks(all[actions[other]]) : 0))
        other++;
      if (other === enabledCount) this.firable[count++] = variable;
    }
    return count;
  }

  private fire(fired: number, move: Move): void {
    const { zone, frontier, timers, dependence } = this;
    const { enabledCount, matrix, actions } = frontier;
    const { started, ended } = timers;
    timers.follow(frontier, move, this.next);
    zone.reserve(matrix.size + started.length);
    zone.early(fired, 0);
    if (dependence) {
      for (let at = 0; at < ended.length; at++) zone.late(ended.items[at]);
      for (let past = enabledCount; past < matrix.size; past++) {
        let slack = dependence.dependent(move.action, actions[past]) ? 0 : INFINITY;
        for (let at = 0; at < started.length && slack > 0; at++) {
          const action = timers.actions[started.items[at]];
          if (dependence.touches(actions[past], action)) slack = Math.min(slack, timers.slackOf(action));
        }
        if (slack < INFINITY) zone.early(past, slack);
      }
    } else this.listRivals();
    zone.order(matrix);
    this.startTimers(fired);
  }

  /** Lists the timers that a firing must come before. */
  protected listRivals(): void {
    for (let variable = 0; variable < this.frontier.enabledCount; variable++) this.zone.late(variable);
  }

  /** Told of each step from a node to one that is new or includes the result, and of each node that a new one includes. */
  protected link(_from: number, _to: number): void {}

  /** A deadline counts from this firing. The orders in which another one enables the action cover the rest. */
  private startTimers(cause: number): void {
    const { zone, frontier, timers, dependence } = this;
    for (let at = 0; at < timers.started.length; at++) {
      const position = timers.started.items[at];
      const action = timers.actions[position];
      zone.early(cause, -timers.lower[action]);
      for (let past = frontier.enabledCount; past < frontier.matrix.size; past++) {
        if (dependence?.touches(frontier.actions[past], action)) zone.early(past, -timers.lower[action]);
      }
      timers.variables[position] = zone.extend(cause, timers.upper[action]);
    }
  }

  private store(state: number, parent: number, move: number, fired: number): void {
    const { space, zone, frontier, timers, passed } = this;
    const keepsPast = this.dependence !== undefined && fired >= 0;
    if (keepsPast) this.listPast(fired);
    this.listFuture(timers.count);
    const words = zone.pack(passed.width);
    const subsuming = passed.findSubsuming(state, zone.packed, words);
    const node = subsuming >= 0 ? subsuming : space.addNode(parent, move);
    this.link(parent, node);
    if (subsuming >= 0) return;
    if (state === space.firstNodes.length) space.firstNodes.push(node);
    passed.add(state, zone.packed, words, node, this.displace);

    const size = keepsPast ? this.choosePast(fired) : timers.count;
    this.listFuture(size);
    const largest = zone.gather(frontier.push(state, timers.actions, timers.count, size));
    if (largest <= MAX_BOUND) return;
    // The past has drifted so far that a sum could overflow, so the node keeps only the synchronised part.
    frontier.pop();
    this.listPast(fired);
    this.listFuture(timers.count);
    zone.order(zone);
    this.listFuture(timers.count);
    zone.gather(frontier.push(state, timers.actions, timers.count, timers.count));
  }

  /** A shallower node is still expanded, so that traces stay shortest. */
  private readonly displace = (node: number, by: number): void => {
    if (node < this.nextLevel) return;
    this.frontier.cancel(node);
    this.link(node, by);
  };

  private listPast(fired: number): void {
    const { enabledCount, matrix } = this.frontier;
    for (let past = enabledCount; past < matrix.size; past++) this.zone.early(past, 0);
    this.zone.early(fired, 0);
  }

  private listFuture(count: number): void {
    for (let at = 0; at < count; at++) this.zone.late(this.timers.variables[at]);
  }

  /** Lists, after the timers, the past firings that may still follow a future one. Returns the length of it all. */
  private choosePast(fired: number): number {
    const { zone, frontier, timers } = this;
    const { enabledCount, matrix, actions } = frontier;
    let size = timers.count;
    let forced = false;
    for (let at = enabledCount; at <= matrix.size; at++) {
      const past = at < matrix.size ? at : fired;
      let future = 0;
      while (future < timers.count && zone.bound(past, timers.variables[future]) <= 0) future++;
      if (future === timers.count) continue;
      if (matrix.size - at >= ZONE_SEARCH.mostPastFirings || (past !== fired && actions[past] === actions[fired])) {
        zone.early(past, 0);
        forced = true;
      } else {
        timers.actions[size] = actions[past];
        timers.variables[size++] = past;
      }
    }
    if (forced) {
      this.listFuture(timers.count);
      zone.order(zone);
    }
    return size;
  }
}

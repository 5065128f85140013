/**
 * Lets the wires into one reader take any time, over the states that a search under orderings has found. Beside each of
 * those goes a local state: which branches are pending, and the monitors of the forks that are asked of this reader.
 *
 * Invariant: if no reader has a late branch, the first fault of a run with slow wires would be a fault of a run with ideal
 * ones, and the search has shown that there is none.
 */
import type { BranchPair, LateBranches, ReaderWires, WireVerdict } from 'rubato-eda';
import { KeyTable } from 'rubato-eda/kernel';
import { DEFAULT_LIMITS, type SearchOptions, START } from 'rubato-eda/model';
import { IntList } from '../search/int-list.ts';
import type { Space } from '../search/space.ts';
import { bitAt } from '../system/condition.ts';
import type { Move } from '../system/machine.ts';
import { ORDERINGS } from '../tuning.ts';
import { type Edges, NO_EDGE, type PathEdges } from './edges.ts';
import { Monitors } from './monitors.ts';
import { GateReader, PortReader, type Reader } from './readers.ts';
import type { UntimedDesign } from './untimed-design.ts';

/** Before the name of an edge, it names the arrival of that edge at the reader. No net has a line break in its name. */
const ARRIVAL = '\n';

/** The edges of nets, and after them the arrivals, each of which is excited while its branch is pending. */
function withArrivals(edges: Edges, { branches }: Reader, pendingWord: number): PathEdges {
  const { count } = edges;
  const isExcited = (edge: number, key: Int32Array): boolean => {
    if (edge < count) return edges.isExcited(edge, key);
    const wire = (edge - count) >> 1;
    return ((key[pendingWord] >> branches.indexOf(wire)) & 1) === 1 && bitAt(key, wire) === ((edge - count) & 1);
  };
  return {
    count: 2 * count,
    named: (name) => (name.startsWith(ARRIVAL) ? count + edges.named(name.slice(1)) : edges.named(name)),
    isExcited,
    staysDue: (edge, key, move, next) => (edge < count ? edges.staysDue(edge, key, move, next) : isExcited(edge, next)),
  };
}

/** A key has the words of the machine, then one for the pending branches, and then those of the monitors. */
class SlowWires {
  readonly start: Int32Array;
  readonly pendingWord: number;
  private readonly untimed: UntimedDesign;
  private readonly reader: Reader;
  private readonly monitors: Monitors;
  private readonly forks: readonly BranchPair[];

  constructor(
    untimed: UntimedDesign,
    { reader: name, nets, changing = [] }: ReaderWires,
    forks: readonly BranchPair[],
  ) {
    const { design, machine, edges } = untimed;
    const gate = design.netlist?.gates.find(({ output }) => output === name);
    this.untimed = untimed;
    this.reader = gate ? new GateReader(gate, nets, edges) : new PortReader(design.spec, nets[0], edges);
    this.pendingWord = machine.words;
    const pairs = forks.map(({ from, lead, edge, slow }) => ({ from, fast: [...lead, ARRIVAL + edge], slow }));
    this.monitors = new Monitors(withArrivals(edges, this.reader, this.pendingWord), pairs, this.pendingWord + 1);
    this.forks = forks;
    const pending = nets.reduce((mask, net, at) => mask | (changing.includes(net) ? 1 << at : 0), 0);
    this.start = this.monitors.initial(Int32Array.of(...machine.start, pending));
  }

  /** For each move, whether it may change a local state: 0 if none, 1 if one in which a monitor runs, 2 if any. */
  noticedMoves(): Uint8Array {
    const { machine, edges } = this.untimed;
    const numbered = (names: readonly string[]): number[] => names.map((name) => edges.named(name));
    const starting = numbered(this.forks.map(({ from }) => from).filter((from) => from !== START));
    const slow = numbered(this.forks.flatMap((fork) => fork.slow));
    const leading = numbered(this.forks.flatMap(({ lead }) => lead));
    return Uint8Array.from(machine.moves, (move) => {
      const wire = machine.system.actions[move.action].effect.flips?.wire ?? NO_EDGE;
      const flips = (edge: number): boolean => edge >> 1 === wire;
      if (this.reader.notices(move, wire) || starting.some(flips)) return 2;
      return slow.some(flips) || leading.some((edge) => edges.bearsOn(move, edge)) ? 1 : 0;
    });
  }

  /**
   * Writes the local words of `next`, whose others are there already, and gives the late branches if there are any. A
   * move that a fork forbids cannot happen with delays that meet it.
   */
  step(key: Int32Array, move: Move, next: Int32Array): number | 'forbidden' | undefined {
    const { monitors, reader, pendingWord } = this;
    const { edges } = this.untimed;
    const edge = edges.madeBy(move.action, key);
    monitors.enter(key);
    let before = key[pendingWord];
    for (let at = 0; at < monitors.runningCount; at++) {
      const awaited = monitors.awaitedBefore(edge, at);
      if (awaited === NO_EDGE) continue;
      if (awaited < edges.count) return 'forbidden';
      before &= ~(1 << reader.branches.indexOf((awaited - edges.count) >> 1));
    }
    const { pending, late } = reader.step(before, key, move, next);
    next[pendingWord] = pending;
    monitors.follow(key, move, edge, next, pendingWord + 1);
    return late;
  }
}

/** The words of one node of the search: its state, its local state, its parent and the move from there. */
const NODE = 4;

export function findLateBranches(
  untimed: UntimedDesign,
  space: Space,
  wires: ReaderWires,
  forks: readonly BranchPair[],
  { maxMegabytes = DEFAULT_LIMITS.maxMegabytes, onProgress }: SearchOptions,
): WireVerdict {
  const slow = new SlowWires(untimed, wires, forks);
  const { pendingWord, start } = slow;
  const { moves } = untimed.machine;
  const noticed = slow.noticedMoves();
  const locals = new KeyTable(start.length - pendingWord);
  const reached: Uint8Array[] = [];
  const nodes = new IntList();
  const reach = (state: number, local: number, parent: number, move: number): void => {
    reached[local] ??= new Uint8Array(space.states.size);
    if (reached[local][state]) return;
    reached[local][state] = 1;
    nodes.push(state);
    nodes.push(local);
    nodes.push(parent);
    nodes.push(move);
  };
  const runTo = (node: number): Move[] => {
    const run: Move[] = [];
    for (let at = node; at > 0; at = nodes.items[at + 2]) run.push(moves[nodes.items[at + 3]]);
    return run.reverse();
  };
  const [key, next] = [start.slice(), start.slice()];
  const [localOfKey, localOfNext] = [key.subarray(pendingWord), next.subarray(pendingWord)];
  const read = (state: number, into: Int32Array): void => {
    const { keys, words } = space.states;
    for (let word = 0; word < pendingWord; word++) into[word] = keys[state * words + word];
  };
  const runsMonitor = (local: number): boolean => {
    const { keys, words } = locals;
    for (let word = 1; word < words; word++) if (keys[local * words + word] !== 0) return true;
    return false;
  };
  const failures = new Map<string, LateBranches>();
  let enough = Infinity;
  const report = (node: number, move: Move, late: number): void => {
    const name = `${late} ${move.action}`;
    if (failures.has(name)) return;
    const nets = wires.nets.filter((_, at) => (late >> at) & 1);
    failures.set(name, { nets, trace: untimed.traceOf([...runTo(node), move]) });
    enough = Math.min(enough, ORDERINGS.growthAfterFailure * node + NODE * ORDERINGS.statesAfterFailure);
  };
  const { items: arcs } = space.edges;
  reach(0, locals.add(localOfKey), -1, -1);
  for (let node = 0; node < Math.min(nodes.length, enough); node += NODE) {
    const state = nodes.items[node];
    const local = nodes.items[node + 1];
    const ignored = runsMonitor(local) ? 0 : 1;
    const reachedAlike = reached[local];
    for (let arc = space.latestEdges.items[state]; arc >= 0; arc = arcs[arc]) {
      const move = arcs[arc + 1];
      const target = arcs[arc + 2];
      if (noticed[move] <= ignored) {
        if (!reachedAlike[target]) reach(target, local, node, move);
        continue;
      }
      read(state, key);
      read(target, next);
      locals.read(local, localOfKey);
      const late = slow.step(key, moves[move], next);
      if (late === undefined) reach(target, locals.add(localOfNext), node, move);
      else if (late !== 'forbidden') report(node, moves[move], late);
    }
    if (4 * nodes.length + reached.length * space.states.size > maxMegabytes * 2 ** 20)
      return { failures: [], limit: `the states take more than ${maxMegabytes} MB` };
  }
  onProgress?.(nodes.length / NODE);
  return { failures: [...failures.values()] };
}

/** Whether forks leave a run possible, with all its late branches still late at its end. */
export function allowsLateBranches(
  untimed: UntimedDesign,
  wires: ReaderWires,
  forks: readonly BranchPair[],
  { nets, trace }: LateBranches,
): boolean {
  const slow = new SlowWires(untimed, wires, forks);
  let key = slow.start;
  let late: ReturnType<SlowWires['step']>;
  for (const move of untimed.movesOf(trace)) {
    const next = key.slice();
    untimed.machine.apply(key, move, next);
    late = slow.step(key, move, next);
    if (late === 'forbidden') return false;
    key = next;
  }
  return late !== undefined && nets.every((net) => (Number(late) >> wires.nets.indexOf(net)) & 1);
}

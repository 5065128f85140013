// The states, edges and nodes that a search has found, and its limits, which are counted and not measured.
import { KeyTable } from 'rubato-eda/kernel';
import { DEFAULT_LIMITS, type SearchOptions } from 'rubato-eda/model';
import type { Machine, Move } from '../system/machine.ts';
import type { Fault } from '../system/system.ts';
import { ZONE_SEARCH } from '../tuning.ts';
import { IntList } from './int-list.ts';

/** What a search is for. Each call may end it, through `Space.stopped`. */
export interface Observer {
  /** A node is about to be expanded. Its enabled actions are the first `count`. */
  inspect(node: number, key: Int32Array, enabled: Int32Array, count: number): void;
  /** A move from a node shows faults. Returns whether the state after it is still to be explored. */
  fail(node: number, move: Move, faults: readonly Fault[], next: Int32Array): boolean;
}

/** What a search has found. A node is a state with one zone; without timing, nodes and states are the same. */
export class Space {
  readonly machine: Machine;
  readonly states: KeyTable;
  /** For each node, the one that it was reached from, and by which move. */
  readonly parents = new IntList();
  readonly moves = new IntList();
  /** For each state, its first node. Empty without timing. */
  readonly firstNodes = new IntList();
  /** For each state, its latest edge, or -1. An edge is a triple of the edge before it, move and target. */
  latestEdges = new IntList();
  edges = new IntList();
  keepsEdges = true;
  zones = 0;
  stopped = false;
  /** The limit that ended the search, if one did. */
  limit: string | undefined;
  private readonly options: SearchOptions;
  private readonly edgesUpTo: number;
  private readonly maxStates: number;
  private untilProgress: number = ZONE_SEARCH.progressEvery;

  /** A state has `words` words: those of the machine, and after them any that the search keeps for itself. */
  constructor(machine: Machine, options: SearchOptions, edgesUpTo = Infinity, words = machine.words) {
    this.machine = machine;
    this.states = new KeyTable(words);
    this.options = options;
    this.edgesUpTo = edgesUpTo;
    this.maxStates = options.maxStates ?? DEFAULT_LIMITS.maxStates;
  }

  addNode(parent: number, move: number): number {
    this.parents.push(parent);
    this.moves.push(move);
    return this.parents.length - 1;
  }

  addState(key: Int32Array): number {
    const known = this.states.size;
    const state = this.states.add(key);
    if (state < known) return state;
    if (state >= this.maxStates) this.giveUp(`there are more than ${this.maxStates} states`);
    if (state === this.edgesUpTo) {
      this.keepsEdges = false;
      this.latestEdges = new IntList();
      this.edges = new IntList();
    }
    if (this.keepsEdges) this.latestEdges.push(-1);
    return state;
  }

  /** The target of an edge that is already known, or -1. */
  knownTarget(state: number, move: number): number {
    if (!this.keepsEdges) return -1;
    const { items } = this.edges;
    for (let edge = this.latestEdges.items[state]; edge >= 0; edge = items[edge]) {
      if (items[edge + 1] === move) return items[edge + 2];
    }
    return -1;
  }

  forEachEdge(state: number, visit: (move: Move, target: number) => void): void {
    const { items } = this.edges;
    for (let edge = this.latestEdges.items[state]; edge >= 0; edge = items[edge])
      visit(this.machine.moves[items[edge + 1]], items[edge + 2]);
  }

  addEdge(state: number, move: number, target: number): void {
    if (!this.keepsEdges) return;
    const { edges, latestEdges } = this;
    edges.push(latestEdges.items[state]);
    latestEdges.items[state] = edges.length - 1;
    edges.push(move);
    edges.push(target);
  }

  /** Called for each expansion, with the bytes that the search holds elsewhere. */
  account(otherBytes: number): void {
    const { maxMegabytes = DEFAULT_LIMITS.maxMegabytes, onProgress } = this.options;
    const words = 2 * this.parents.length + this.firstNodes.length + this.latestEdges.length + this.edges.length;
    if (otherBytes + this.states.bytes + 4 * words > maxMegabytes * 2 ** 20) {
      this.giveUp(`states and zones take more than ${maxMegabytes} MB`);
    }
    this.untilProgress--;
    if (this.untilProgress > 0) return;
    this.untilProgress = ZONE_SEARCH.progressEvery;
    onProgress?.(this.states.size);
  }

  giveUp(reason: string): void {
    this.limit ??= reason;
    this.stopped = true;
  }

  firstNodeOf(state: number): number {
    return this.firstNodes.length > 0 ? this.firstNodes.items[state] : state;
  }

  /** The nodes from the first one's successor down to this one. */
  lineTo(node: number): number[] {
    const line: number[] = [];
    for (let at = node; at > 0; at = this.parents.items[at]) line.push(at);
    return line.reverse();
  }
}

/**
 * Cycles in the graph of a search: its strongly connected components, and the nodes that no topological order can
 * remove.
 */
import type { Move } from '../system/machine.ts';
import { IntList } from './int-list.ts';
import type { Space } from './space.ts';

const DONE = 0x7fffffff;

/**
 * Visits each strongly connected component of the member states, over the moves that it `follows`, or over all
 * (Tarjan's search, without recursion). `isInside` may be asked about the target of any edge that it follows.
 */
export function forEachComponent(
  space: Space,
  members: Uint8Array,
  follows: ((move: Move) => boolean) | undefined,
  visit: (states: Int32Array, isInside: (state: number) => boolean) => void,
): void {
  const { size } = space.states;
  const edges = space.edges.items;
  const followed = Uint8Array.from(space.machine.moves, (move) => Number(follows?.(move) ?? true));
  const cursor = space.latestEdges.items.slice(0, size);
  // For each state: 0 until it is entered, then its low link as a position in `open` from 1 on, and at last DONE.
  const lowest = new Int32Array(size);
  const path = new IntList();
  const open = new IntList();
  const isInside = (state: number): boolean => lowest[state] !== 0 && lowest[state] !== DONE;
  const enter = (state: number): void => {
    open.push(state);
    path.push(state);
    lowest[state] = open.length;
  };
  for (let root = 0; root < size; root++) {
    if (members[root] && lowest[root] === 0) enter(root);
    while (path.length > 0) {
      const state = path.items[path.length - 1];
      const edge = cursor[state];
      if (edge >= 0) {
        const target = edges[edge + 2];
        const counts = members[target] === 1 && followed[edges[edge + 1]] === 1;
        if (counts && lowest[target] === 0) enter(target);
        else {
          if (counts) lowest[state] = Math.min(lowest[state], lowest[target]);
          cursor[state] = edges[edge];
        }
        continue;
      }
      path.length--;
      if (open.items[lowest[state] - 1] !== state) continue;
      const states = open.items.subarray(lowest[state] - 1, open.length);
      visit(states, isInside);
      open.length -= states.length;
      for (const member of states) lowest[member] = DONE;
    }
  }
}

/** The members that lie on a cycle of members, or after one. Uses up `members`. */
export function cyclicCore(
  members: Uint8Array,
  forEachSuccessor: (node: number, visit: (next: number) => void) => void,
): number[] {
  const all: number[] = [];
  for (let node = members.indexOf(1); node >= 0; node = members.indexOf(1, node + 1)) all.push(node);
  const entering = new Int32Array(members.length);
  for (const node of all) forEachSuccessor(node, (next) => entering[next]++);
  const free = all.filter((node) => entering[node] === 0);
  for (const node of free) {
    members[node] = 0;
    forEachSuccessor(node, (next) => {
      entering[next]--;
      if (entering[next] === 0 && members[next] === 1) free.push(next);
    });
  }
  return all.filter((node) => members[node] === 1);
}

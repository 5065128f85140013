import { IntList } from './int-list.ts';
import type { Space } from './space.ts';

const DONE = 0x7fffffff;

/** Visits each strongly connected component of the states that no edge leaves (Tarjan's search, without recursion). */
export function forEachTerminalComponent(space: Space, visit: (states: Int32Array) => void): void {
  const { size } = space.states;
  const edges = space.edges.items;
  const cursor = space.latestEdges.items.slice(0, size);
  const lowest = new Int32Array(size);
  const leaks = new Uint8Array(size);
  const [path, open] = [new IntList(), new IntList()];
  const enter = (state: number): void => {
    open.push(state);
    path.push(state);
    lowest[state] = open.length;
  };
  enter(0);
  while (path.length > 0) {
    const state = path.items[path.length - 1];
    const edge = cursor[state];
    if (edge >= 0) {
      const target = edges[edge + 2];
      if (lowest[target] === 0) enter(target);
      else {
        if (lowest[target] === DONE) leaks[state] = 1;
        lowest[state] = Math.min(lowest[state], lowest[target]);
        cursor[state] = edges[edge];
      }
      continue;
    }
    path.length--;
    if (open.items[lowest[state] - 1] !== state) continue;
    const members = open.items.subarray(lowest[state] - 1, open.length);
    if (members.every((member) => leaks[member] === 0)) visit(members);
    open.length -= members.length;
    for (const member of members) lowest[member] = DONE;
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
    forEachSuccessor(node, (next) => --entering[next] === 0 && members[next] === 1 && free.push(next));
  }
  return all.filter((node) => members[node] === 1);
}

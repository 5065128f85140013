// The search of a system in which timing rules out no order of firings. Each state is its own node.
import type { Observer, Space } from './space.ts';

/** Breadth first, with no zones. */
export function searchUntimed(space: Space, observer: Observer): void {
  const { machine, states } = space;
  const key = new Int32Array(machine.words);
  const next = new Int32Array(machine.words);
  const enabled = new Int32Array(machine.system.actions.length);
  space.addState(machine.start);
  space.addNode(-1, -1);
  for (let state = 0; state < states.size && !space.stopped; state++) {
    states.read(state, key);
    const count = machine.enabledIn(key, enabled);
    observer.inspect(state, key, enabled, count);
    for (let at = 0; at < count && !space.stopped; at++) {
      const moves = machine.movesOf(key, enabled[at]);
      for (let way = 0; way < moves.length; way++) {
        const move = moves[way];
        const faulty = machine.apply(key, move, next);
        const goesOn = !faulty || observer.fail(state, move, machine.faults, next);
        if (!goesOn) continue;
        const target = space.addState(next);
        if (target === space.parents.length) space.addNode(state, move.id);
        space.addEdge(state, move.id, target);
      }
    }
    space.account(0);
  }
}

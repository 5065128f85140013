// Where an output might be starved, as far as the graph of the states shows. In most designs that is nowhere.
import { forEachComponent } from '../search/components.ts';
import type { Space } from '../search/space.ts';
import { holds } from '../system/condition.ts';
import type { Move } from '../system/machine.ts';
import { STARVATION } from '../tuning.ts';

/** States that lead to each other without an edge of the wire. */
export interface Suspect {
  readonly wire: number;
  readonly states: readonly number[];
  /** Those among them in which an edge of the wire is owed. */
  readonly owing: readonly number[];
}

export interface Fairness {
  /** Whether an action fires in the end if it stays enabled. */
  readonly isFair: (action: number) => boolean;
  /** Whether every action with no lower bound is taken in the end from a state that comes again and again. */
  readonly takesEveryChance: boolean;
}

const wireOf = ({ machine }: Space, { action }: Move): number =>
  machine.system.actions[action].effect.flips?.wire ?? -1;

/** For each state, a bit for each of up to 32 wires, which is set only if the wire switches on every endless path. */
function inevitable(space: Space, wires: readonly number[]): Int32Array {
  const bitOfMove = Int32Array.from(space.machine.moves, (move) => {
    const at = wires.indexOf(wireOf(space, move));
    return at < 0 ? 0 : 1 << at;
  });
  const { items } = space.edges;
  const latest = space.latestEdges.items;
  const masks = new Int32Array(space.states.size);
  let changed = true;
  for (let sweep = 0; changed && sweep < STARVATION.sweeps; sweep++) {
    changed = false;
    for (let state = masks.length - 1; state >= 0; state--) {
      let mask = -1;
      for (let edge = latest[state]; edge >= 0; edge = items[edge])
        mask &= bitOfMove[items[edge + 1]] | masks[items[edge + 2]];
      changed ||= mask !== masks[state];
      masks[state] = mask;
    }
  }
  return masks;
}

/** Takes states out of `members` until each component that is left could hold a run that starves the wire. */
function suspectsOf(
  space: Space,
  wire: number,
  members: Uint8Array,
  isOwed: (state: number) => boolean,
  { isFair, takesEveryChance }: Fairness,
): Suspect[] {
  const { actions } = space.machine.system;
  const key = new Int32Array(space.machine.words);
  const keyOf = (state: number): Int32Array => {
    space.states.read(state, key);
    return key;
  };
  const avoids = (move: Move): boolean => wireOf(space, move) !== wire;
  for (;;) {
    const suspects: Suspect[] = [];
    const cleared: number[] = [];
    forEachComponent(space, members, avoids, (states, isInside) => {
      const inner = new Set<Move>();
      const leaving = new Set<number>();
      for (const state of states) {
        space.forEachEdge(state, (move, to) => {
          if (avoids(move) && isInside(to)) inner.add(move);
          else if (takesEveryChance && actions[move.action].lower === 0) leaving.add(state);
        });
      }
      const owing = inner.size === 0 ? [] : [...states.filter(isOwed)];
      const isPutOff = (action: number): boolean =>
        isFair(action) &&
        states.every((state) => holds(actions[action].condition, keyOf(state))) &&
        ![...inner].some(({ restarts }) => restarts.has(action));
      if (owing.length === 0 || actions.some((_, action) => isPutOff(action))) {
        for (const state of states) cleared.push(state);
        return;
      }
      for (const state of leaving) cleared.push(state);
      suspects.push({ wire, states: [...states], owing: owing.sort((a, b) => a - b) });
    });
    for (const state of cleared) members[state] = 0;
    if (suspects.every(({ states }) => states.every((state) => members[state]))) return suspects;
  }
}

export function* findSuspects(
  space: Space,
  wires: readonly number[],
  isOwed: (wire: number, state: number) => boolean,
  fairness: Fairness,
): Generator<Suspect> {
  for (let first = 0; first < wires.length; first += 32) {
    const group = wires.slice(first, first + 32);
    const masks = inevitable(space, group);
    // The wires that are owed in some state from which they need not switch.
    let open = 0;
    for (let state = 0; state < masks.length; state++) {
      for (let at = 0; at < group.length; at++)
        if ((((masks[state] | open) >>> at) & 1) === 0 && isOwed(group[at], state)) open |= 1 << at;
    }
    for (const [at, wire] of group.entries()) {
      if (((open >>> at) & 1) === 0) continue;
      const members = new Uint8Array(masks.length).map((_, state) => (~masks[state] >>> at) & 1);
      yield* suspectsOf(space, wire, members, (state) => isOwed(wire, state), fairness);
    }
  }
}

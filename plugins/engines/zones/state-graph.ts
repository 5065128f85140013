// Builds the state graph that stages read from a finished search, by projecting away the engine's own bits.
import { KeyTable } from 'rubato-eda/kernel';
import type { Edges, StateGraph } from 'rubato-eda/model';
import type { Excitation } from './excitation.ts';
import { IntList } from './search/int-list.ts';
import type { Space } from './search/space.ts';

/** The searched states without the engine's own bits. */
export interface Projection {
  readonly table: KeyTable;
  /** The visible state of each searched one; absent if they are the same. */
  readonly visible?: Int32Array;
}

export function project({ states, machine }: Space, visibleBits: number): Projection {
  if (visibleBits === machine.system.initial.length) return { table: states };
  const table = new KeyTable(Math.ceil(visibleBits / 32));
  const visible = new Int32Array(states.size);
  const key = new Int32Array(states.words);
  for (let state = 0; state < states.size; state++) {
    states.read(state, key);
    if (visibleBits % 32 !== 0) key[table.words - 1] &= ~(-1 << visibleBits);
    visible[state] = table.add(key);
  }
  return { table, visible };
}

function edgesOf(space: Space, { table, visible }: Projection, transitionOfMove: readonly number[]): Edges {
  const start = new Uint32Array(space.keepsEdges ? table.size + 1 : 0);
  const targets = new IntList();
  const transitions = new IntList();
  // Chains the searched states of each visible one.
  const members = new Int32Array(visible && space.keepsEdges ? table.size + visible.length : 0).fill(-1);
  if (members.length > 0) {
    visible?.forEach((state, member) => {
      members[table.size + member] = members[state];
      members[state] = member;
    });
  }
  const firstMember = (state: number): number => (visible ? members[state] : state);
  const nextMember = (member: number): number => (visible ? members[table.size + member] : -1);
  const { items } = space.edges;
  for (let state = 0; state + 1 < start.length; state++) {
    for (let member = firstMember(state); member >= 0; member = nextMember(member)) {
      for (let edge = space.latestEdges.items[member]; edge >= 0; edge = items[edge]) {
        const transition = transitionOfMove[items[edge + 1]];
        let known = visible ? start[state] : transitions.length;
        while (known < transitions.length && transitions.items[known] !== transition) known++;
        if (transition < 0 || known < transitions.length) continue;
        transitions.push(transition);
        targets.push(visible ? visible[items[edge + 2]] : items[edge + 2]);
      }
    }
    start[state + 1] = targets.length;
  }
  const view = (list: IntList): Uint32Array => new Uint32Array(list.items.buffer, 0, list.length);
  return { start, target: view(targets), transition: view(transitions) };
}

export function buildGraph(
  space: Space,
  projection: Projection,
  excitation: Excitation,
  signalCount: number,
  transitionOfMove: readonly number[],
): StateGraph {
  const { table } = projection;
  const { size, words: keyWords } = table;
  const signalWords = Math.max(1, Math.ceil(signalCount / 32));
  const enabled = new Uint32Array(size * signalWords);
  const excited = excitation.hasDummies ? new Uint32Array(size * signalWords) : enabled;
  const key = new Int32Array(space.machine.words);
  for (let state = 0; state < size; state++) {
    table.read(state, key);
    excitation.addEnabled(key, enabled, state * signalWords);
    if (excitation.hasDummies) excitation.addExcited(key, excited, state * signalWords);
  }
  const keys = new Uint32Array(table.keys.buffer, 0, size * keyWords);
  const edges = edgesOf(space, projection, transitionOfMove);
  return { size, signalCount, keys, keyWords, signalWords, enabled, excited, edges };
}

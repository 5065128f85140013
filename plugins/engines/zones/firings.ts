// Which transitions fire in a graph of states: at all, and again and again whatever has happened before.
import { type Edges, reverseEdges } from 'rubato-eda/model';
import type { Space } from './search/space.ts';
import type { SpecTransition } from './system/compile-design.ts';

export interface Firings {
  /** The names of the transitions that fire somewhere. */
  readonly ever: ReadonlySet<string>;
  /** Those that can still fire from every state. */
  readonly always: ReadonlySet<string>;
}

/** Marks all that `root` leads to, and gives the states that were not marked before. */
function flood({ start, target }: Edges, root: number, marked: Uint8Array): number[] {
  const found = [root];
  marked[root] = 1;
  for (const state of found) {
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      if (marked[target[edge]]) continue;
      marked[target[edge]] = 1;
      found.push(target[edge]);
    }
  }
  return found;
}

/**
 * The strongly connected components that no edge leaves. Backward searches are started from each state not yet met.
 * A start leads only to later starts or to its own component, so it is in such a component if it leads to no later one.
 */
function terminalComponents(edges: Edges): number[][] {
  const size = edges.start.length - 1;
  const backward = reverseEdges(edges);
  const met = new Uint8Array(size);
  const roots: number[] = [];
  for (let state = 0; state < size; state++) {
    if (met[state]) continue;
    roots.push(state);
    flood(backward, state, met);
  }
  const leadsToLater = new Uint8Array(size);
  const inside = new Uint8Array(size);
  const components: number[][] = [];
  for (const root of roots.toReversed()) {
    if (leadsToLater[root]) continue;
    flood(backward, root, leadsToLater);
    components.push(flood(edges, root, inside));
  }
  return components;
}

/** `namesOf` gives the transitions that an edge fires, by the edge's label. */
export function firingsIn(edges: Edges, namesOf: (label: number) => readonly string[]): Firings {
  const names = (labels: Iterable<number>): Set<string> => new Set([...new Set(labels)].flatMap(namesOf));
  const ever = names(edges.transition);
  let always = [...ever];
  for (const states of terminalComponents(edges)) {
    const own = names(
      states.flatMap((state) => [...edges.transition.subarray(edges.start[state], edges.start[state + 1])]),
    );
    always = always.filter((name) => own.has(name));
  }
  return { ever, always: new Set(always) };
}

/** What the specification does in a finished search of a closed system. */
export function specFirings(space: Space, steps: readonly SpecTransition[]): Firings {
  const { size } = space.states;
  const { items, length } = space.edges;
  const start = new Uint32Array(size + 1);
  const target = new Uint32Array(length / 3);
  const moves = new Uint32Array(length / 3);
  let count = 0;
  for (let state = 0; state < size; state++) {
    for (let edge = space.latestEdges.items[state]; edge >= 0; edge = items[edge]) {
      moves[count] = items[edge + 1];
      target[count++] = items[edge + 2];
    }
    start[state + 1] = count;
  }
  const names = new Map(steps.map(({ effect, name }) => [effect, name]));
  const edges = { start, target: target.subarray(0, count), transition: moves.subarray(0, count) };
  return firingsIn(edges, (move) => space.machine.moves[move].effects.flatMap((effect) => names.get(effect) ?? []));
}

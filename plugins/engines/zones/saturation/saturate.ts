/**
 * The reachable states by saturation: each node is brought to a fixed point under the events that touch only its own level
 * and those below, before any node above it is.
 */
import { ANY, type Diagrams, EMPTY, type Event, FIRST_FREE_KEY } from './diagram.ts';

export function saturate(diagrams: Diagrams, start: Uint8Array, events: readonly Event[]): number {
  const byTop = Array.from({ length: diagrams.levels }, (): Event[] => []);
  for (const event of events) byTop[event.top].push(event);

  /** From children that are saturated. */
  const close = (level: number, low: number, high: number): number => {
    const children = [low, high];
    for (let changed = byTop[level].length > 0; changed; ) {
      changed = false;
      for (const event of byTop[level]) {
        for (let value = 0; value < 2; value++) {
          if (children[value] === EMPTY || event.values[0] === 1 - value) continue;
          const next = event.after[0] === ANY ? value : event.after[0];
          const grown = diagrams.union(children[next], fire(event, children[value]));
          changed ||= grown !== children[next];
          children[next] = grown;
        }
      }
    }
    return diagrams.node(level, children[0], children[1]);
  };

  /** The saturated image of a saturated set, which lies below the event's top. */
  const fire = (event: Event, set: number): number => {
    const level = diagrams.levelOf(set);
    const at = level - event.top;
    if (set === EMPTY || at >= event.values.length) return set;
    const known = diagrams.recall(FIRST_FREE_KEY + event.id, set, 0);
    if (known >= 0) return known;
    let low = EMPTY;
    let high = EMPTY;
    for (let value = 0; value < 2; value++) {
      if (event.values[at] === 1 - value) continue;
      const image = fire(event, diagrams.childOf(set, value));
      if ((event.after[at] === ANY ? value : event.after[at]) === 0) low = diagrams.union(low, image);
      else high = diagrams.union(high, image);
    }
    return diagrams.remember(FIRST_FREE_KEY + event.id, set, 0, close(level, low, high));
  };

  let set = diagrams.of(new Uint8Array(0));
  for (let level = diagrams.levels - 1; level >= 0; level--)
    set = start[level] ? close(level, EMPTY, set) : close(level, set, EMPTY);
  return set;
}

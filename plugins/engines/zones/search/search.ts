// Chooses the full search that a system needs: untimed, with ordered zones, or with order-free (POSET) zones.
import type { SearchOptions } from 'rubato-eda/model';
import { Dependence } from '../system/dependence.ts';
import type { Move } from '../system/machine.ts';
import { Arena, ArenaFull } from './arena.ts';
import { type Firing, schedule } from './schedule.ts';
import type { Observer, Space } from './space.ts';
import { searchUntimed } from './untimed-search.ts';
import { MAX_TICKS } from './zone.ts';
import { ZoneSearch } from './zone-search.ts';

export interface Searched {
  readonly method: string;
  /** A timed run to a node, and on through a last move if one is given. */
  runTo(node: number, last?: Move): Firing[];
}

/** Runs a search over zones in memory of its own, or gives up if the delays or the zones do not fit. */
export function withArena(space: Space, search: (arena: Arena, largestDelay: number) => void): void {
  const { actions, scale } = space.machine.system;
  const largest = actions.reduce((most, { lower, upper }) => Math.max(most, upper < Infinity ? upper : lower), 0);
  if (largest > MAX_TICKS) {
    space.giveUp(`the longest delay is more than ${MAX_TICKS} times the resolution of all delays, ${scale.toTime(1)}`);
    return;
  }
  const arena = new Arena();
  try {
    search(arena, largest);
  } catch (error) {
    if (!(error instanceof ArenaFull)) throw error;
    space.giveUp('the zones take more than 4 GB');
  } finally {
    arena.close();
  }
}

/** Finds every reachable state and edge, breadth first. */
export function searchFully(space: Space, observer: Observer, zones: SearchOptions['zones']): Searched {
  const { machine } = space;
  const { timed } = machine.system;
  const dependence = timed && zones !== 'ordered' ? new Dependence(machine) : undefined;
  if (timed) withArena(space, (arena, largest) => new ZoneSearch(space, observer, arena, largest, dependence).run());
  else searchUntimed(space, observer);
  return {
    method: !timed ? 'untimed search' : dependence ? 'order-free zones' : 'ordered zones',
    runTo(node, last) {
      const path = space.lineTo(node).map((each) => machine.moves[space.moves.items[each]]);
      return schedule(machine, last ? [...path, last] : path, last !== undefined, dependence);
    },
  };
}

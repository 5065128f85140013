// Gives up early on a search that would only reach its limit.
import { DEFAULT_LIMITS, type Net, type SearchOptions } from 'rubato-eda/model';
import { countStates } from './saturation/decide.ts';
import type { Observer, Space } from './search/space.ts';
import { seemsLargerThan } from './size-estimate.ts';
import { Machine } from './system/machine.ts';
import { SIZE_ESTIMATE } from './tuning.ts';

/** Why the search cannot end, if that can be told: by an exact count where there is one, and else by random runs. */
function reasonToGiveUp(net: Net, { machine }: Space, options: SearchOptions): string | undefined {
  const { maxStates = DEFAULT_LIMITS.maxStates, maxMegabytes = DEFAULT_LIMITS.maxMegabytes } = options;
  const count = countStates(net, { ...options, maxMegabytes: Math.min(maxMegabytes, SIZE_ESTIMATE.megabytesForCount) });
  if (count === undefined) {
    // A machine of its own leaves the search's moves as they are.
    const isLarge = seemsLargerThan(new Machine(machine.system), maxStates);
    return isLarge ? `random runs show more than ${maxStates} states` : undefined;
  }
  if (count > maxStates) return `there are ${count} states, which is more than ${maxStates}`;
  const leastBytes = Number(count) * Int32Array.BYTES_PER_ELEMENT * machine.words;
  return leastBytes > maxMegabytes * 2 ** 20
    ? `there are ${count} states, which take more than ${maxMegabytes} MB`
    : undefined;
}

export function withForesight(net: Net, observer: Observer, space: Space, options: SearchOptions): Observer {
  let hasLooked = false;
  return {
    fail: observer.fail,
    inspect(node, key, enabled, count) {
      observer.inspect(node, key, enabled, count);
      if (hasLooked || space.states.size < SIZE_ESTIMATE.afterStates) return;
      hasLooked = true;
      const reason = reasonToGiveUp(net, space, options);
      if (reason) space.giveUp(reason);
    },
  };
}

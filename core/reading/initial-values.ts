import { inferInitialValues } from '../algorithms/index.ts';
import type { Net } from '../model/index.ts';
import type { Locator } from './locator.ts';

/** The net with inferred values for the signals that its file gives none, each with the offset of its declaration. */
export function withInferredValues(net: Net, unstated: ReadonlyMap<number, number>, locator: Locator): Net {
  const inferred = inferInitialValues(net, unstated.keys());
  const toggled = new Set(net.transitions.filter(({ edge }) => edge === '~').map(({ signal }) => signal));
  const signals = net.signals.map((signal, index) => {
    const found = inferred.get(index);
    if (!found) return signal;
    if (found.evidence === 'structure' || (found.evidence === 'none' && !toggled.has(index))) {
      const reason = found.evidence === 'none' ? 'it never changes' : 'no run to its first edge was found';
      const message = `the initial value of "${signal.name}" is unknown, since ${reason}; it is taken as ${found.value}`;
      locator.warn(unstated.get(index) ?? 0, 'parse.unknown-initial-value', message, 'State its initial value.');
    }
    return { ...signal, initial: found.value };
  });
  return { ...net, signals };
}

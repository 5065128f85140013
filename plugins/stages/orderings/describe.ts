// What the stage `orderings` tells the user.
import type { Diagnostic } from 'rubato-eda';
import { type Constraints, describeOrdering, type PathOrdering } from 'rubato-eda/model';
import type { Forks } from './forks.ts';
import { TIGHTEST_SHOWN } from './tuning.ts';

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function tightest(all: readonly PathOrdering[]): string[] {
  const more = all.length - TIGHTEST_SHOWN;
  const shown = all.slice(0, TIGHTEST_SHOWN).map(describeOrdering);
  return more > 0 ? [...shown, `${more} more, with no less slack, in constraints.json`] : shown;
}

/** `scope` says what the orderings leave out, if anything. */
export function describeOrderings(orderings: readonly PathOrdering[], scope: readonly string[]): Diagnostic {
  const message =
    orderings.length === 0
      ? 'the circuit is speed-independent: it is right for any delays of its gates'
      : `the circuit is right for any delays of its gates that meet ${counted(orderings.length, 'ordering')}`;
  return { severity: 'info', code: 'orderings.proven', message, notes: [...tightest(orderings), ...scope] };
}

export function describeForks(found: Forks, premises: Constraints['premises'] = []): Diagnostic {
  if ('reason' in found) {
    const message = `every fork is taken to be isochronic, since ${found.reason}`;
    const hint = 'Run the flow signoff on the layout, with its SDF.';
    return { severity: 'warning', code: 'orderings.isochronic', message, hint };
  }
  const { forks } = found;
  const message = `its wires may have any delays${forks.length > 0 ? ` that meet ${counted(forks.length, 'ordering')} at forks` : ''}`;
  const notes = [...premises.map(({ statement }) => statement), ...tightest(forks)];
  return { severity: 'info', code: 'orderings.forks', message, notes };
}

export function describeBounds(reason: string, failure?: Diagnostic): Diagnostic {
  return {
    ...failure,
    severity: 'warning',
    code: 'orderings.bounds',
    message: `the circuit is proven only within the bounds of each gate, and not by orderings, since ${reason}`,
    hint: 'constraints.json has the bounds. Run the flow signoff on the layout.',
  };
}

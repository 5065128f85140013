// Splits what a move does, and each way in which it goes wrong, into cases that each ask single values of single bits.
import type { Bit } from 'rubato-eda/model';
import type { Condition } from '../system/condition.ts';
import type { Machine, Move } from '../system/machine.ts';
import type { Fault } from '../system/system.ts';
import { SATURATION } from '../tuning.ts';

export type Assignment = ReadonlyMap<number, Bit>;

export class TooManyCases extends Error {}

/** Whether something holds under an assignment; or else a bit that must be known to tell. */
type Answer = boolean | number;

function decide({ literals, terms }: Condition, known: Assignment): Answer {
  let open: number | undefined;
  for (const literal of literals) {
    const value = known.get(literal >>> 1);
    if (value === undefined) open ??= literal >>> 1;
    else if (value !== (literal & 1)) return false;
  }
  for (const { parity, parts } of terms) {
    const answers = parts.map((part) => decide(part, known));
    const holding = answers.filter((answer) => answer === true).length;
    const unknown = answers.find((answer) => typeof answer === 'number');
    if (!parity && holding > 0) continue;
    if (unknown !== undefined) open ??= unknown;
    else if (holding % 2 === 0) return false;
  }
  return open ?? true;
}

/** The extensions of some assignments under which a test holds. No two overlap. */
function where(starts: readonly Assignment[], test: (known: Assignment) => Answer): Assignment[] {
  const found: Assignment[] = [];
  const pending = [...starts];
  for (let known = pending.pop(); known; known = pending.pop()) {
    const answer = test(known);
    if (answer === true) found.push(known);
    else if (answer !== false) pending.push(new Map(known).set(answer, 0), new Map(known).set(answer, 1));
    if (found.length > SATURATION.mostCases) throw new TooManyCases();
  }
  return found;
}

const negated = (answer: Answer): Answer => (typeof answer === 'number' ? answer : !answer);

export const casesOf = (condition: Condition): Assignment[] => where([new Map()], (known) => decide(condition, known));

export interface Step {
  readonly move: Move;
  /** It has every bit that the step changes, so that the step can be taken back. */
  readonly before: Assignment;
  readonly after: Assignment;
}

export interface MoveCases {
  /** Without those that are unsafe or inconsistent, after which there is no state. */
  readonly steps: readonly Step[];
  /** `step` is there for a withdrawal, which is a fault only if the state after it does not excite the output. */
  readonly faults: readonly {
    readonly fault: Fault;
    readonly before: Assignment;
    readonly move: Move;
    readonly step?: Step;
  }[];
}

export const isFatal = ({ kind }: Fault): boolean => kind === 'unsafe' || kind === 'inconsistent';

/** The known bits after a move, or else one that must be known before it. */
function stateAfter({ writes: [write], effects: [effect], followers }: Move, known: Assignment): Assignment | number {
  const open = write.written.find((bit) => !known.has(bit));
  if (open !== undefined) return open;
  const after = new Map(known);
  for (const bit of write.cleared) after.set(bit, 0);
  for (const bit of effect.sets) after.set(bit, 1);
  if (write.wire >= 0) after.set(write.wire, known.get(write.wire) ? 0 : 1);
  for (const { when, bit, value } of followers) {
    const answer = decide(when, after);
    if (typeof answer === 'number') return answer;
    if (answer) after.set(bit, value);
  }
  return after;
}

/** For a move of a net by itself, which has one effect. */
export function casesOfMove({ system }: Machine, move: Move): MoveCases {
  const [{ sets, checks }] = move.effects;
  const faults: MoveCases['faults'][number][] = [];
  const enabled = casesOf(system.actions[move.action].condition);
  const overflows = sets.flatMap((bit) => {
    const fault = system.overflows.get(bit);
    const when = { literals: [2 * bit + 1], masks: [], terms: [] };
    return fault && !move.writes[0].cleared.includes(bit) ? [{ when, fault }] : [];
  });
  let legal = enabled;
  for (const { when, fault } of [...checks, ...overflows]) {
    for (const before of where(enabled, (known) => decide(when, known))) faults.push({ fault, before, move });
    if (isFatal(fault)) legal = where(legal, (known) => negated(decide(when, known)));
  }
  const stepsOf = (all: readonly Assignment[]): Step[] =>
    all.flatMap((before) => {
      const after = stateAfter(move, before);
      return typeof after === 'number' ? [] : [{ move, before, after }];
    });
  const whole = where(legal, (known) => {
    const after = stateAfter(move, known);
    return typeof after === 'number' ? after : true;
  });
  for (const { when, fault } of move.commitments) {
    const ended = where(
      where(whole, (known) => decide(when, known)),
      (known) => {
        const after = stateAfter(move, known);
        return typeof after === 'number' ? after : negated(decide(when, after));
      },
    );
    for (const step of stepsOf(ended)) faults.push({ fault, before: step.before, move, step });
  }
  return { steps: stepsOf(whole), faults };
}

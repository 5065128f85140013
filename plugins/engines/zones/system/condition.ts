// Boolean conditions over the bits of a state, in a form that is tested a word at a time.
import { type Bit, type Formula, pushNegations } from 'rubato-eda/model';

/** A conjunction over the bits of a state. */
export interface Condition {
  /** Each is twice its bit, plus the value that it asks for. */
  readonly literals: readonly number[];
  /** The literals again, as triples of word, mask and value. */
  readonly masks: readonly number[];
  readonly terms: readonly Term[];
}

/** Holds if any of its parts does, or an odd number of them. */
interface Term {
  readonly parity: boolean;
  readonly parts: readonly Condition[];
}

export const ALWAYS: Condition = { literals: [], masks: [], terms: [] };
const NEVER: Condition = { literals: [], masks: [], terms: [{ parity: false, parts: [] }] };

export function bitIs(bit: number, value: Bit): Condition {
  return { literals: [2 * bit + value], masks: [bit >>> 5, 1 << bit, value << bit], terms: [] };
}

export function allOf(conditions: readonly Condition[]): Condition {
  if (conditions.length === 1) return conditions[0];
  const distinct = new Set(conditions.flatMap(({ literals }) => literals));
  const literals = [...distinct].sort((a, b) => a - b);
  if (conditions.includes(NEVER) || literals.some((literal) => distinct.has(literal ^ 1))) return NEVER;
  const masks: number[] = [];
  for (const literal of literals) {
    const bit = literal >>> 1;
    if (masks.at(-3) !== bit >>> 5) masks.push(bit >>> 5, 0, 0);
    masks[masks.length - 2] |= 1 << bit;
    masks[masks.length - 1] |= (literal & 1) << bit;
  }
  return { literals, masks, terms: conditions.flatMap(({ terms }) => terms) };
}

export function anyOf(parts: readonly Condition[]): Condition {
  return parts.length > 1 ? { literals: [], masks: [], terms: [{ parity: false, parts }] } : (parts[0] ?? NEVER);
}

export function negate(condition: Condition): Condition {
  if (condition.terms.length > 0) {
    return { literals: [], masks: [], terms: [{ parity: true, parts: [ALWAYS, condition] }] };
  }
  return anyOf(condition.literals.map((literal) => bitIs(literal >>> 1, literal & 1 ? 0 : 1)));
}

/** A name without a bit is true in both polarities. */
export function compileFormula(formula: Formula, bitOf: (name: string) => number | undefined): Condition {
  const compile = (part: Formula, value: Bit): Condition => {
    switch (part.op) {
      case 'const':
        return part.value ? ALWAYS : NEVER;
      case 'var': {
        const bit = bitOf(part.name);
        return bit === undefined ? ALWAYS : bitIs(bit, value);
      }
      case 'not':
        return compile(part.arg, 0);
      default: {
        const parts = part.args.map((arg) => compile(arg, 1));
        if (part.op === 'xor') return { literals: [], masks: [], terms: [{ parity: true, parts }] };
        return part.op === 'and' ? allOf(parts) : anyOf(parts);
      }
    }
  };
  return compile(pushNegations(formula), 1);
}

export function holds(condition: Condition, key: Int32Array): boolean {
  const { masks, terms } = condition;
  for (let at = 0; at < masks.length; at += 3) if ((key[masks[at]] & masks[at + 1]) !== masks[at + 2]) return false;
  return terms.length === 0 || termsHold(terms, key);
}

function termsHold(terms: readonly Term[], key: Int32Array): boolean {
  for (const { parity, parts } of terms) {
    let value = false;
    for (let at = 0; at < parts.length && (parity || !value); at++) if (holds(parts[at], key)) value = !value;
    if (!value) return false;
  }
  return true;
}

/** The bits that a condition reads inside its terms. */
export function termBits({ terms }: Condition): number[] {
  return terms.flatMap(({ parts }) => parts.flatMap(bitsRead));
}

export function bitsRead(condition: Condition): number[] {
  return [...condition.literals.map((literal) => literal >>> 1), ...termBits(condition)];
}

export function bitAt(key: Int32Array, bit: number): Bit {
  return (key[bit >>> 5] >>> bit) & 1 ? 1 : 0;
}

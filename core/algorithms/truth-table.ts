// Truth tables of functions with few inputs, such as those of cells.
import { and, constant, type Formula, not, or, support, variable } from '../model/formula.ts';

/** Truth tables over some names, as integers: bit r is the value in the row where name i has bit i of r. */
export class TruthTables {
  readonly names: readonly string[];
  readonly one: bigint;
  readonly columns: readonly bigint[];

  constructor(names: readonly string[]) {
    this.names = names;
    this.one = (1n << BigInt(2 ** names.length)) - 1n;
    this.columns = names.map((_, index) => (this.one / ((1n << BigInt(2 ** index)) + 1n)) << BigInt(2 ** index));
  }

  of(formula: Formula): bigint {
    if (formula.op === 'const') return formula.value ? this.one : 0n;
    if (formula.op === 'var') return this.columns[this.names.indexOf(formula.name)];
    if (formula.op === 'not') return this.one ^ this.of(formula.arg);
    const { op } = formula;
    return formula.args
      .map((arg) => this.of(arg))
      .reduce((a, b) => (op === 'and' ? a & b : op === 'or' ? a | b : a ^ b));
  }

  /** The table with one name at 0, and at 1. */
  cofactors(table: bigint, index: number): [bigint, bigint] {
    const high = table & this.columns[index];
    const shift = BigInt(2 ** index);
    const low = table ^ high;
    return [low | (low << shift), high | (high >> shift)];
  }

  /** An irredundant sum of products that holds on `lower` and only within `upper` (Minato and Morreale). */
  sumOfProducts(lower: bigint, upper = lower): Formula {
    const cover = (on: bigint, allowed: bigint, index: number): [Formula[][], bigint] => {
      if (on === 0n) return [[], 0n];
      if (allowed === this.one) return [[[]], this.one];
      const [on0, on1] = this.cofactors(on, index);
      const [allowed0, allowed1] = this.cofactors(allowed, index);
      const [low, covered0] = cover(on0 & ~allowed1, allowed0, index + 1);
      const [high, covered1] = cover(on1 & ~allowed0, allowed1, index + 1);
      const [both, covered] = cover((on0 & ~covered0) | (on1 & ~covered1), allowed0 & allowed1, index + 1);
      const name = variable(this.names[index]);
      const column = this.columns[index];
      const cubes = [...high.map((cube) => [name, ...cube]), ...low.map((cube) => [not(name), ...cube]), ...both];
      return [cubes, (covered0 & ~column) | (covered1 & column) | covered];
    };
    return or(cover(lower, upper, 0)[0].map(and));
  }
}

/** The same function as a small sum of products. Exponential in the names, so meant for cells. */
export function simplify(formula: Formula): Formula {
  const tables = new TruthTables(support(formula));
  return tables.sumOfProducts(tables.of(formula));
}

export function choose(condition: Formula, whenTrue: Formula, whenFalse: Formula = constant(0)): Formula {
  return or([and([condition, whenTrue]), and([not(condition), whenFalse])]);
}

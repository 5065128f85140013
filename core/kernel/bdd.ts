// Binary decision diagrams (BDDs). Invariant: nodes are shared, so two functions are equal just if their numbers are.
import { KeyTable } from './key-table.ts';

export class BddFull extends Error {}

/** Reduced ordered binary decision diagrams. A diagram is a number: 0 and 1 are the constants. */
export class Bdd {
  readonly variables: number;
  /** Triples of variable, low child and high child. */
  private readonly nodes = new KeyTable(3);
  private readonly asked = new KeyTable(3);
  private readonly answers: number[] = [];
  private readonly key = new Int32Array(3);
  private readonly maxSteps: number;

  constructor(variables: number, maxSteps = 4_000_000) {
    this.variables = variables;
    this.maxSteps = maxSteps;
    for (const constant of [0, 1]) this.nodes.add(Int32Array.of(variables, constant, constant));
  }

  private level(node: number): number {
    return this.nodes.keys[3 * node];
  }

  private child(node: number, level: number, value: number): number {
    return this.level(node) === level ? this.nodes.keys[3 * node + 1 + value] : node;
  }

  private intern(table: KeyTable, a: number, b: number, c: number): number {
    this.key[0] = a;
    this.key[1] = b;
    this.key[2] = c;
    return table.add(this.key);
  }

  variable(index: number): number {
    return this.intern(this.nodes, index, 0, 1);
  }

  /** If, then, else. Throws BddFull once it has taken all its steps. */
  ite(condition: number, high: number, low: number): number {
    if (condition < 2 || high === low) return condition === 0 ? low : high;
    if (high === 1 && low === 0) return condition;
    const slot = this.intern(this.asked, condition, high, low);
    if (slot < this.answers.length) return this.answers[slot];
    if (slot > this.maxSteps) throw new BddFull();
    this.answers.push(0);
    const level = Math.min(this.level(condition), this.level(high), this.level(low));
    const under = (value: number): number =>
      this.ite(this.child(condition, level, value), this.child(high, level, value), this.child(low, level, value));
    const zero = under(0);
    const one = under(1);
    this.answers[slot] = zero === one ? zero : this.intern(this.nodes, level, zero, one);
    return this.answers[slot];
  }

  not(node: number): number {
    return this.ite(node, 0, 1);
  }

  and(a: number, b: number): number {
    return this.ite(a, b, 0);
  }

  or(a: number, b: number): number {
    return this.ite(a, 1, b);
  }

  /** A value for each node, from those of its children. */
  private fold<Value>(
    constants: [Value, Value],
    join: (node: number, low: Value, high: Value) => Value,
  ): (node: number) => Value {
    const known = new Map<number, Value>(constants.entries());
    const visit = (node: number): Value => {
      const value =
        known.get(node) ?? join(node, visit(this.nodes.keys[3 * node + 1]), visit(this.nodes.keys[3 * node + 2]));
      known.set(node, value);
      return value;
    };
    return visit;
  }

  /** The number of assignments that satisfy it. */
  count(root: number): bigint {
    return this.fold([0n, 1n << BigInt(this.variables)], (_, low, high) => (low + high) >> 1n)(root);
  }

  /** Every satisfying assignment, as the variables that are 1, with the fewest of them first. */
  *solutions(root: number): Generator<number[]> {
    const least = this.fold([Infinity, 0], (_, low, high) => Math.min(low, high + 1));
    const pending: { node: number; level: number; ones: number[] }[][] = [];
    const push = (node: number, level: number, ones: number[]): void => {
      if (node === 0) return;
      pending[ones.length + least(node)] ??= [];
      pending[ones.length + least(node)].push({ node, level, ones });
    };
    push(root, 0, []);
    for (let cost = 0; cost < pending.length; cost++) {
      for (let next = pending[cost]?.pop(); next; next = pending[cost].pop()) {
        const { node, level, ones } = next;
        if (level === this.variables) yield ones;
        else
          for (const value of [1, 0]) push(this.child(node, level, value), level + 1, value ? [...ones, level] : ones);
      }
    }
  }
}

/**
 * All covers of an excitation region at once, after Thacker and Myers, "Synthesis of timed circuits using BDDs". A BDD
 * has one variable for each literal of each cube.
 *
 * Invariant: its solutions are the covers that hold in all of the region and in no state of the off-set, and that in a
 * standard C-implementation switch on only inside the region (the entrance constraint).
 */
import { LimitError } from 'rubato-eda';
import { Bdd, BddFull, difference, listRows, type RowSet, rowsWhere, union } from 'rubato-eda/kernel';
import { analyseCoding, isEnabled, type Style, type Synthesiser } from 'rubato-eda/model';
import { asOneGate, type Cube, coverKey, literalCount } from './code-table.ts';
import { combineCovers, conflictError, type Role, requestedSignals, roleValue, signalNumber } from './equations.ts';
import { Excitation } from './excitation.ts';
import { Adjacency } from './regions.ts';
import { ALL_COVERS } from './tuning.ts';

/** The valid covers of one region with the fewest cubes. */
export interface CoverSet {
  readonly count: bigint;
  /** The smallest first. */
  take(count: number): Cube[][];
}

export class CoverSpace {
  private readonly excitation: Excitation;
  private readonly adjacency: Adjacency;
  private readonly style: Style;
  /** Each edge as the codes before and after it. */
  private readonly moves: (readonly [Cube, Cube])[];

  /** A ghost edge is an excitation that timing never lets fire first. Counting it is safe, and stricter than needed. */
  constructor(excitation: Excitation, style: Style, ghosts: boolean) {
    const { table, graph, net } = excitation;
    this.excitation = excitation;
    this.adjacency = new Adjacency(excitation);
    this.style = style;
    const { start, transition } = this.adjacency.edges;
    this.moves = Array.from({ length: style === 'standard-c' ? graph.size : 0 }, (_, state) => {
      const code = table.minterm(state);
      const fired = Array.from(
        transition.subarray(start[state], start[state + 1]),
        (index) => net.transitions[index].signal,
      );
      const moving = [...code.keys()].filter(
        (signal) => fired.includes(signal) || (ghosts && isEnabled(graph, state, signal)),
      );
      return moving.map((signal) => [code, code.with(signal, code[signal] ^ 1)] as const);
    }).flat();
  }

  /** One variable says whether a cube has a literal. The cubes' variables for one literal lie side by side. */
  private solve(on: RowSet, off: RowSet, checksEntrance: boolean, cubes: number): CoverSet | undefined {
    const { table } = this.excitation;
    const bdd = new Bdd(2 * table.signals * cubes);
    const holds = (code: Cube): number => {
      let some = 0;
      for (let cube = 0; cube < cubes; cube++)
        some = bdd.or(
          some,
          code.reduceRight((rest, literal) => bdd.ite(bdd.variable((literal ^ 1) * cubes + cube), 0, rest), 1),
        );
      return some;
    };
    const inside = listRows(on).map((row) => table.minterm(row));
    let valid = inside.reduce((all, code) => bdd.and(all, holds(code)), 1);
    for (const row of listRows(off)) valid = valid && bdd.ite(holds(table.minterm(row)), 0, valid);
    const codes = new Set(inside.map(String));
    for (const [from, to] of checksEntrance ? this.moves : []) {
      if (valid && !codes.has(String(to))) valid = bdd.and(valid, bdd.ite(holds(to), holds(from), 1));
    }
    if (valid === 0) return undefined;
    // The BDD has each cover once for each order of its cubes.
    let orders = 1n;
    for (let cube = 2; cube <= cubes; cube++) orders *= BigInt(cube);
    const take = (count: number): Cube[][] => {
      const covers = new Map<string, Cube[]>();
      for (const ones of bdd.solutions(valid)) {
        const cover = Array.from({ length: cubes }, (_, cube) =>
          ones.filter((one) => one % cubes === cube).map((one) => Math.floor(one / cubes)),
        );
        covers.set(coverKey(cover), cover);
        if (covers.size >= count) break;
      }
      return [...covers.values()].map(asOneGate);
    };
    return { count: bdd.count(valid) / orders, take };
  }

  private fewestCubes(on: RowSet, off: RowSet, checksEntrance: boolean): CoverSet | undefined {
    try {
      for (let cubes = 1; cubes <= ALL_COVERS.mostCubes; cubes++) {
        const found = this.solve(on, off, checksEntrance, cubes);
        if (found) return found;
      }
    } catch (error) {
      if (!(error instanceof BddFull)) throw error;
    }
    return undefined;
  }

  /** A set for each region; none at all if one of them needs too many cubes. */
  covers(signal: number, role: Role): CoverSet[] | undefined {
    const { excited, quiescent, opposed } = this.excitation.phases(signal, roleValue(role));
    const whole = role === 'next' || role === 'complement';
    const checksEntrance = !whole && this.style === 'standard-c';
    const regions = this.adjacency
      .regions(whole ? union(excited, quiescent) : excited)
      .map((states) => new Set(states));
    const rows = regions.map((region) => rowsWhere(this.excitation.table.size, (row) => region.has(row)));
    const sets = (whole && rows.length > 0 ? [rows.reduce(union)] : rows).map((on) =>
      this.fewestCubes(on, checksEntrance ? union(opposed, difference(excited, on)) : opposed, checksEntrance),
    );
    return sets.every((set) => set !== undefined) ? sets : undefined;
  }

  /** Whole covers: the best of each region, and then each with another choice in one region. */
  best(signal: number, role: Role, count: number): Cube[][] {
    const choices = this.covers(signal, role)?.map((set) => set.take(count));
    if (!choices) return [];
    const firsts = choices.map(([first]) => first);
    const all = [firsts, ...choices.flatMap((own, region) => own.slice(1).map((cover) => firsts.with(region, cover)))];
    return all
      .map((covers) => [...new Map(covers.flat().map((cube) => [String(cube), cube])).values()])
      .sort((a, b) => literalCount(a) - literalCount(b))
      .slice(0, count);
  }
}

export function tooLarge(signal: string): LimitError {
  return new LimitError({
    code: 'synthesis.bdd-limit',
    message: `the covers of ${signal} do not fit in a BDD`,
    hint: 'Use the synthesiser "covering".',
  });
}

export const bddSynthesiser: Synthesiser = {
  synthesise(net, graph, options = {}) {
    const { style = 'gc' } = options;
    const conflicts = analyseCoding(net, graph).conflicts;
    const space = new CoverSpace(new Excitation(net, graph), style, false);
    const equations = requestedSignals(net, options).map((signal, done) => {
      options.onProgress?.(done);
      if (conflicts.some((conflict) => conflict.signal === signal)) throw conflictError(net, signal);
      // A gate without memory is tried only for the style that needs one, since its BDD is by far the largest.
      const [best] = combineCovers(net, signal, { style, count: 1 }, (role) =>
        style === 'atomic' || role === 'set' || role === 'reset' ? space.best(signal, role, 1) : [],
      );
      if (!best) throw tooLarge(net.signals[signal].name);
      return best;
    });
    return { style, equations, minimal: false };
  },

  alternatives(net, graph, name, { style = 'gc', count }) {
    const signal = signalNumber(net, name);
    const space = new CoverSpace(new Excitation(net, graph), style, false);
    return combineCovers(net, signal, { style, count }, (role) => space.best(signal, role, count));
  },
};

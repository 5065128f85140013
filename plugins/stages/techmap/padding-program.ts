// Places the least padding that turns one race of every failure. The unknowns are how many links of each kind a signal
// gets, so that the bounds and the area of a chain are linear in them.
// Invariant: a placement that is returned turns a race of each failure that it was given.
import type { IntegerProgram, LinearConstraint, Solver } from 'rubato-eda/model';
import type { Padding } from './padding.ts';
import { type Failure, gainOf, type PaddingRace } from './padding-races.ts';
import { MOST_PADDING_LINKS } from './tuning.ts';

/** For each unknown, the number of links of each kind. */
export type Placement = ReadonlyMap<string, readonly number[]>;

/** A race must be won by this share of the shortest link, which is well above the solver's tolerance. */
const LEAST_LEAD = 0.01;

const sum = (numbers: readonly number[]): number => numbers.reduce((total, each) => total + each, 0);

export class PaddingProgram {
  private readonly links: readonly Padding[];
  private readonly copiesOf: (unknown: string) => number;
  private readonly limitOf: (unknown: string) => number;
  private readonly leastLead: number;

  /** `copiesOf` says how many signals an unknown stands for, and `limitOf` how long its chain's least delay may be. */
  constructor(links: readonly Padding[], copiesOf: (unknown: string) => number, limitOf: (unknown: string) => number) {
    this.limitOf = limitOf;
    this.links = links;
    this.copiesOf = copiesOf;
    this.leastLead = LEAST_LEAD * Math.min(...links.map(({ delay }) => delay[0]));
  }

  areaOf(placement: Placement): number {
    const chainArea = (counts: readonly number[]): number => sum(counts.map((count, at) => count * this.priceOf(at)));
    return sum([...placement].map(([unknown, counts]) => this.copiesOf(unknown) * chainArea(counts)));
  }

  /** Without an area to go by, each link counts as one. */
  private priceOf(link: number): number {
    return this.links[link].area || 1;
  }

  /** The time that the winner's side still lacks; 0 or less once the race is turned. */
  private lackOf({ passes, lead }: PaddingRace, placement: Placement): number {
    let lack = lead + this.leastLead;
    for (const [unknown, each] of passes)
      lack -= sum((placement.get(unknown) ?? []).map((count, at) => count * gainOf(each, this.links[at].delay)));
    return lack;
  }

  prevents(placement: Placement, failures: readonly Failure[]): boolean {
    const tolerance = this.leastLead / 2;
    return failures.every(({ races }) => races.some((race) => this.lackOf(race, placement) <= tolerance));
  }

  /** Whether the longest chains on the winner's side alone would turn a race, which needs no solver. */
  canTurn({ passes, lead }: PaddingRace): boolean {
    return (
      sum([...passes].map(([unknown, { winner, loser }]) => Math.max(0, winner - loser) * this.limitOf(unknown))) > lead
    );
  }

  /** The ways to turn a race by more links of one kind on one signal. */
  private extensionsOf(race: PaddingRace, placement: Placement): Placement[] {
    const lack = this.lackOf(race, placement);
    return [...race.passes].flatMap(([unknown, passes]) => {
      const counts = placement.get(unknown) ?? this.links.map(() => 0);
      return this.links.flatMap(({ delay }, at) => {
        const gain = gainOf(passes, delay);
        const more = Math.ceil(lack / gain);
        if (gain <= 0 || sum(counts) + more > MOST_PADDING_LINKS) return [];
        const longer = counts.with(at, counts[at] + more);
        const time = sum(longer.map((count, kind) => count * this.links[kind].delay[0]));
        return time > this.limitOf(unknown) ? [] : new Map(placement).set(unknown, longer);
      });
    });
  }

  /** Without the links that no failure needs. */
  pruned(placement: Placement, failures: readonly Failure[]): Placement {
    const least = new Map(placement);
    for (const [unknown, given] of placement) {
      const concerned = failures.filter(({ races }) => races.some(({ passes }) => passes.has(unknown)));
      const counts = [...given];
      least.set(unknown, counts);
      for (const at of counts.keys()) {
        do counts[at]--;
        while (counts[at] >= 0 && this.prevents(least, concerned));
        counts[at]++;
      }
      if (sum(counts) === 0) least.delete(unknown);
    }
    return least;
  }

  /** The cheapest way to prevent the last failure too by lengthening one chain, which needs no solver. */
  extend(placement: Placement, failures: readonly Failure[]): Placement | undefined {
    const extensions = (failures.at(-1)?.races ?? []).flatMap((race) => this.extensionsOf(race, placement));
    const cheapestFirst = extensions.sort((a, b) => this.areaOf(a) - this.areaOf(b));
    const extension = cheapestFirst.find((each) => this.prevents(each, failures));
    return extension && this.pruned(extension, failures);
  }

  /** A race that counts only if its switch is 1. Otherwise it is relaxed by the most that it could lack (big M). */
  private rowOf({ passes, lead }: PaddingRace, name: string, unknowns: readonly string[]): LinearConstraint {
    const terms: [number, string][] = [];
    let mostLack = lead + this.leastLead;
    for (const [unknown, each] of passes) {
      const gains = this.links.map(({ delay }) => gainOf(each, delay));
      const index = unknowns.indexOf(unknown);
      mostLack -= MOST_PADDING_LINKS * Math.min(0, ...gains);
      if (index >= 0) for (const [at, gain] of gains.entries()) terms.push([-gain, `links${index}_${at}`]);
    }
    const bigM = Math.max(0, mostLack);
    return { name: `${name}_row`, terms: [...terms, [bigM, name]], atMost: bigM - lead - this.leastLead };
  }

  /** The placement of least area, if there is any. */
  solve(failures: readonly Failure[], solver: Solver): Placement | undefined {
    const allPasses = failures.flatMap(({ races }) => races.flatMap(({ passes }) => [...passes]));
    const unknowns = [...new Set(allPasses.filter(([, each]) => each.winner > each.loser).map(([name]) => name))];
    const variables: IntegerProgram['variables'][number][] = [];
    const constraints: LinearConstraint[] = [];
    const countsOf = (index: number): string[] => this.links.map((_, at) => `links${index}_${at}`);
    for (const [index, unknown] of unknowns.entries()) {
      const names = countsOf(index);
      for (const [at, name] of names.entries())
        variables.push({
          name,
          lower: 0,
          upper: MOST_PADDING_LINKS,
          weight: -this.copiesOf(unknown) * this.priceOf(at),
        });
      const times = names.map((name, at) => [this.links[at].delay[0], name] as const);
      constraints.push({ name: `time${index}`, terms: times, atMost: this.limitOf(unknown) });
      constraints.push({ name: `chain${index}`, terms: names.map((name) => [1, name]), atMost: MOST_PADDING_LINKS });
    }
    for (const [index, { races }] of failures.entries()) {
      const switches = races.map((_, at) => `race${index}_${at}`);
      variables.push(...switches.map((name) => ({ name, lower: 0, upper: 1, weight: 0 })));
      constraints.push(...races.map((race, at) => this.rowOf(race, switches[at], unknowns)));
      constraints.push({ name: `failure${index}`, terms: switches.map((name) => [-1, name]), atMost: -1 });
    }
    const solution = solver.solve({ variables, constraints });
    if (solution.status !== 'optimal') return undefined;
    const placement = new Map(
      unknowns.map((unknown, index) => [unknown, countsOf(index).map((name) => solution.values.get(name) ?? 0)]),
    );
    return this.prevents(placement, failures) ? this.pruned(placement, failures) : undefined;
  }
}

/**
 * The states of a run as cuts of its unfolding, and the excitation and quiescent regions of a signal among them.
 *
 * Invariant: a cut is a union of pasts (separation.ts), so with each event it holds all that must have happened before.
 */
import { hasRow, type RowSet, union } from 'rubato-eda/kernel';
import { type Bit, evaluate, type Formula, type Net, support } from 'rubato-eda/model';
import { pastsOf } from './separation.ts';
import type { Run } from './unfolding.ts';

/** The events that have happened. It stands for a state. */
export type Cut = RowSet;

/** The states from an edge of a signal until its next is enabled, or from then until it fires. */
export interface Region {
  readonly least: Cut;
  readonly value: Bit;
  readonly excited: boolean;
  holds(cut: Cut): boolean;
}

/** The states of one run, which are never listed: a search moves a cut forward only as far as a formula asks. */
export class Cuts {
  private readonly net: Net;
  private readonly run: Run;
  private readonly pasts: readonly RowSet[];
  private readonly edges: ReadonlyMap<string, { readonly initial: Bit; readonly events: number[] }>;

  constructor(net: Net, run: Run) {
    this.net = net;
    this.run = run;
    this.pasts = pastsOf(run);
    this.edges = new Map(net.signals.map(({ name }, signal) => [name, { initial: run.values[signal], events: [] }]));
    for (const [event, { transition }] of run.events.entries())
      this.edges.get(net.signals[net.transitions[transition].signal]?.name)?.events.push(event);
  }

  valueAt(cut: Cut, name: string): Bit {
    const { initial = 0, events = [] } = this.edges.get(name) ?? {};
    let value = initial;
    for (const event of events) if (hasRow(cut, event)) value = value ? 0 : 1;
    return value;
  }

  /** The edges that enable an event, looking through dummies. */
  private triggersOf(event: number): number[] {
    const { events } = this.run;
    return events[event].causes.flatMap(([cause]) => {
      if (cause < 0) return [];
      const isDummy = this.net.transitions[events[cause].transition].signal < 0;
      return isDummy ? this.triggersOf(cause) : cause;
    });
  }

  regionsOf(name: string): Region[] {
    const { initial = 0, events = [] } = this.edges.get(name) ?? {};
    const floor = this.pasts[this.run.floor ?? -1] ?? new Int32Array((this.run.events.length + 31) >>> 5);
    return [...events, undefined].flatMap((event, at): Region[] => {
      const least = union(floor, this.pasts[events[at - 1]] ?? floor);
      const value: Bit = (initial + at) % 2 ? 1 : 0;
      if (event === undefined) {
        const isAllStudied = this.run.events.every(({ studied }) => studied);
        return isAllStudied ? [{ least, value, excited: false, holds: () => true }] : [];
      }
      if (!this.run.events[event].studied) return [];
      const triggers = this.triggersOf(event);
      return [
        { least, value, excited: false, holds: (cut) => !triggers.every((trigger) => hasRow(cut, trigger)) },
        {
          least: triggers.reduce((cut, trigger) => union(cut, this.pasts[trigger]), least),
          value,
          excited: true,
          holds: (cut) => !hasRow(cut, event),
        },
      ];
    });
  }

  /** Signals of which one must switch before a false formula, with negations only on names, can hold. */
  private blockers(formula: Formula, cut: Cut): string[] {
    if (formula.op === 'or') return formula.args.flatMap((arg) => this.blockers(arg, cut));
    if (formula.op !== 'and') return support(formula);
    const open = formula.args.filter((arg) => !evaluate(arg, (name) => this.valueAt(cut, name)));
    return open.map((arg) => this.blockers(arg, cut)).reduce((a, b) => (b.length < a.length ? b : a));
  }

  /** The earliest cuts of a region, from a given one on, in which a formula holds. */
  *earliest(region: Region, formula: Formula, from = region.least): Generator<Cut> {
    const cuts = new Map([['', from]]);
    for (const cut of cuts.values()) {
      if (!region.holds(cut)) continue;
      if (evaluate(formula, (name) => this.valueAt(cut, name))) {
        yield cut;
        continue;
      }
      for (const name of new Set(this.blockers(formula, cut))) {
        const event = this.edges.get(name)?.events.find((each) => !hasRow(cut, each));
        const next = event === undefined ? cut : union(cut, this.pasts[event]);
        if (next !== cut) cuts.set(next.join(), next);
      }
    }
  }
}

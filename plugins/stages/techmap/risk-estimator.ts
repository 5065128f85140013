// Gives terms and cones their levels of risk, by letting one inner node lag at a time while the others are settled.
import { type RowSet, symmetricDifference } from 'rubato-eda/kernel';
import type { Bounds } from 'rubato-eda/model';
import { type Cone, innerGates } from './cones.ts';
import type { Tree } from './cover.ts';
import { Pulses } from './pulses.ts';
import { type Lag, LagAnalysis, type Reader, RISK } from './risk.ts';
import { type CellValues, type States, selfOf } from './states.ts';
import type { Term } from './terms.ts';
import { RISK_STEPS } from './tuning.ts';

export class RiskEstimator {
  private readonly states: States;
  private readonly analysis: LagAnalysis;
  private readonly nodeDelay: number;
  private termSteps = 0;
  private pulses?: Pulses;
  private readonly pulsing = new Map<Term, boolean>();
  private readonly termRisks = new Map<Term, number>();

  /** `smallGate` is the delay that outputs and nodes are expected to have. */
  constructor(states: States, smallGate: Bounds) {
    this.states = states;
    this.analysis = new LagAnalysis(states.net, states.graph, smallGate[0]);
    this.nodeDelay = smallGate[1];
  }

  /** A quick test for the worst level of `ofTerm`. */
  hasPulse(term: Term): boolean {
    if (term.size <= 1) return false;
    this.pulses ??= new Pulses(this.states.graph);
    const known = this.pulsing.get(term) ?? this.pulses.hasPulse(this.states.ofTerm(term));
    this.pulsing.set(term, known);
    return known;
  }

  /** Whether a node's own function can turn back before it has switched, whatever it feeds. */
  ofTerm(term: Term): number {
    const known = this.termRisks.get(term);
    if (known !== undefined) return known;
    if (this.termSteps > RISK_STEPS.terms) return this.hasPulse(term) ? RISK.hopeless : RISK.none;
    const before = this.analysis.steps;
    const risk = this.analysis.riskOf({ value: this.states.ofTerm(term), time: this.nodeDelay, readers: [] });
    this.termSteps += this.analysis.steps - before;
    this.termRisks.set(term, risk);
    return risk;
  }

  /** The risk of each inner node of a cone. */
  ofCone(cone: Cone): number[] {
    if (this.analysis.steps - this.termSteps > RISK_STEPS.cones) return [];
    const { states } = this;
    const { core, signal, inverted, rival } = cone;
    const self = states.column(selfOf(signal, inverted));
    const settledValue = (tree: Tree): RowSet => states.ofTerm(tree.term);
    const outputOf = (tree: Tree, valueOn: (input: Tree) => RowSet): CellValues => {
      if (!tree.gate) return { next: settledValue(tree), shorts: states.none };
      return states.ofCell(tree.gate.cell, tree.inputs.map(valueOn), self);
    };
    const inner = innerGates(cone);
    const settledCore = outputOf(core, settledValue).next;

    const lagOf = (node: Tree): Lag => {
      const value = settledValue(node);
      // The wrong value spreads from the node towards the core. Inner gates are listed after their inputs.
      const affected = new Map([[node.key, states.not(value)]]);
      const laggingValue = (tree: Tree): RowSet => affected.get(tree.key) ?? settledValue(tree);
      const readers: Reader[] = [];
      for (const tree of inner) {
        if (!tree.inputs.some(({ key }) => affected.has(key))) continue;
        affected.set(tree.key, outputOf(tree, laggingValue).next);
        readers.push({ settled: settledValue(tree), lagging: laggingValue(tree) });
      }
      // The core of a grant is one of the inner gates.
      const { next, shorts } =
        rival === undefined ? outputOf(core, laggingValue) : { next: laggingValue(core), shorts: states.none };
      readers.push({ settled: settledCore, lagging: next });
      const stable = states.not(symmetricDifference(next, self));
      const holds = { signal: states.signalIndex.get(signal) ?? -1, states: stable };
      return { value, time: node.delay[1], readers, holds, shorts };
    };
    return inner.map((node) => this.analysis.riskOf(lagOf(node)));
  }
}

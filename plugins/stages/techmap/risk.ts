// A guess at how a cone will fare, which only orders the candidates. The verifier decides.
import { hasRow, type RowSet } from 'rubato-eda/kernel';
import { isDriven, placeNeighbours, support, transitionDelay } from 'rubato-eda/model';
import { type Cone, cellValues, innerGates } from './cones.ts';
import type { Tree } from './cover.ts';
import { type States, selfOf } from './states.ts';
import type { Term } from './terms.ts';

/** What can make an event wait for a slow node, by what lies causally between the two. The worst comes last. */
export const RISK = { none: 0, padding: 1, assumption: 2, hopeless: 3 } as const;

const [INPUT, OUTPUT] = [1, 2];
const LONGEST_WALK = 300;

interface Lag {
  /** The settled value of the slow node, and how long it may take. */
  readonly value: RowSet;
  readonly time: number;
  /** For each gate that it feeds: its right value, and its value while the node is still wrong. */
  readonly readers: readonly (readonly [RowSet, RowSet])[];
  /** The states in which the node's being wrong holds the output back, or shorts it. */
  readonly holds?: { readonly signal: number; readonly states: RowSet };
  readonly shorts?: RowSet;
}

/** Follows the graph from each change of a node for as long as the node may lag, as in Nelson's timed stabilisation. */
export class RiskGauge {
  private readonly states: States;
  private readonly causes: number[][];
  private readonly least: number[];
  private readonly kinds: number[];
  private readonly stamps: Int32Array;
  private readonly smallGate: number;
  private readonly ofTerms = new Map<Term, number>();
  private stamp = 0;

  /** `smallGate` is the delay that outputs and nodes are expected to have. */
  constructor(states: States, smallGate: readonly [number, number]) {
    const { net, graph } = states;
    const { producers } = placeNeighbours(net);
    const edgesOf = (name: string): number[] =>
      [...net.transitions.keys()].filter((index) => net.signals[net.transitions[index].signal]?.name === name);
    this.states = states;
    this.smallGate = smallGate[1];
    this.causes = net.transitions.map(({ rules }) =>
      rules.flatMap(({ place, guard }) => [...producers[place], ...(guard ? support(guard).flatMap(edgesOf) : [])]),
    );
    this.least = net.transitions.map((each) => (isDriven(net, each) ? smallGate[0] : transitionDelay(each)[0]));
    this.kinds = net.transitions.map((each) => (isDriven(net, each) ? OUTPUT : each.signal < 0 ? 0 : INPUT));
    this.stamps = new Int32Array(graph.size);
  }

  private riskOf({ value, time, readers, holds, shorts }: Lag): number {
    const { net, graph } = this.states;
    const { start, target, transition } = graph.edges;
    const { causes, least, kinds, stamps } = this;
    const [when, through] = [new Float64Array(causes.length).fill(-1), new Uint8Array(causes.length)];
    const upsets = (from: number, to: number, lagging: number): boolean =>
      (shorts !== undefined && hasRow(shorts, to)) ||
      readers.some(
        (reader) =>
          hasRow(reader[1], to) !== hasRow(reader[0], to) && hasRow(reader[1], to) !== hasRow(reader[lagging], from),
      );
    let worst: number = RISK.none;
    const walk = (state: number, depth: number): void => {
      if (stamps[state] === this.stamp || depth > LONGEST_WALK) return;
      stamps[state] = this.stamp;
      for (let edge = start[state]; edge < start[state + 1] && worst < RISK.hopeless; edge++) {
        const fired = transition[edge];
        let after = -1;
        let between = 0;
        for (const cause of causes[fired]) {
          if (when[cause] < 0) continue;
          after = Math.max(after, when[cause] + least[fired]);
          between |= through[cause] | kinds[fired];
        }
        if (after > time || (holds?.signal === net.transitions[fired].signal && hasRow(holds.states, state))) continue;
        if (hasRow(value, state) !== hasRow(value, target[edge]) || upsets(state, target[edge], 1)) {
          worst = Math.max(worst, between & OUTPUT ? RISK.padding : between & INPUT ? RISK.assumption : RISK.hopeless);
          continue;
        }
        const [earlier, path] = [when[fired], through[fired]];
        when[fired] = after;
        through[fired] = between;
        walk(target[edge], depth + 1);
        when[fired] = earlier;
        through[fired] = path;
      }
    };
    const changes = new Map<number, number[]>();
    for (let state = 0; state < graph.size; state++) {
      for (let edge = start[state]; edge < start[state + 1]; edge++) {
        if (hasRow(value, state) === hasRow(value, target[edge])) continue;
        if (upsets(state, target[edge], 0)) return RISK.hopeless;
        changes.get(transition[edge])?.push(target[edge]) ?? changes.set(transition[edge], [target[edge]]);
      }
    }
    for (const [fired, states] of changes) {
      this.stamp++;
      when[fired] = 0;
      for (const state of states) walk(state, 0);
      when[fired] = -1;
    }
    return worst;
  }

  /** Whether a node's own function can turn back before it has switched, whatever it feeds. */
  ofTerm(term: Term): number {
    const risk =
      this.ofTerms.get(term) ?? this.riskOf({ value: this.states.ofTerm(term), time: this.smallGate, readers: [] });
    this.ofTerms.set(term, risk);
    return risk;
  }

  /** The risk of each inner node of a cone, with the others taken as settled. */
  ofCone(cone: Cone): number[] {
    const { states } = this;
    const { core, signal, inverted, rival } = cone;
    const self = states.column(selfOf(signal, inverted));
    const valuesOf = ({ gate, inputs, term }: Tree, read = (input: Tree) => states.ofTerm(input.term)) =>
      gate ? cellValues(states, gate.cell, inputs.map(read), self) : { next: states.ofTerm(term), shorts: states.none };
    const [inner, settled] = [innerGates(cone), valuesOf(core).next];
    return inner.map((node) => {
      const value = states.ofTerm(node.term);
      const lagging = new Map([[node.key, states.not(value)]]);
      const read = (tree: Tree): RowSet => lagging.get(tree.key) ?? states.ofTerm(tree.term);
      const readers = inner.flatMap((tree): Lag['readers'] => {
        if (!tree.inputs.some(({ key }) => lagging.has(key))) return [];
        lagging.set(tree.key, valuesOf(tree, read).next);
        return [[states.ofTerm(tree.term), read(tree)]];
      });
      const { next, shorts } = rival === undefined ? valuesOf(core, read) : { next: read(core), shorts: states.none };
      const held = next.map((bits, word) => ~(bits ^ self[word]));
      const holds = { signal: states.signalIndex.get(signal) ?? -1, states: held };
      return this.riskOf({ value, time: node.delay[1], readers: [...readers, [settled, next]], holds, shorts });
    });
  }
}

/**
 * A beam search for a circuit in which each signal is one cell. A step inserts one signal, which some gates acknowledge,
 * and finds the cells of those gates anew among all the nets that there are.
 *
 * Invariant: each circuit on the way is speed-independent if its unbuilt signals are taken as one gate each.
 */
import type { Behaviour } from './behaviour.ts';
import { type Circuit, examine, price, unbuiltIn } from './circuit.ts';
import { type Divisor, markingDivisors, nearDivisors } from './divisors.ts';
import { insert, type Region, regionOf, type Settled, settle } from './insertion.ts';
import type { Matcher } from './matcher.ts';
import { type Choices, cheapest, missingInverters, priceOf } from './options.ts';
import { SEARCH } from './tuning.ts';

const NEW_WIRE = { name: '', role: 'free' } as const;

/** The regions of one edge: with the target as the gate that acknowledges it, with another, or with several. */
function regionsFor(settled: Settled, to: number, target: number, before: number | undefined): Region[] {
  const { wires } = settled.behaviour;
  const waiting = (waiters: readonly number[]): Region | undefined =>
    regionOf(settled, to, (wire) => waiters.includes(wire));
  const own = before === undefined ? undefined : waiting([before]);
  if (before !== undefined) return own ? [own] : [];
  const least = regionOf(settled, to, (wire) => wires[wire].role !== 'given');
  if (!least) return [];
  const others = [...wires.keys()].filter((wire) => wires[wire].role !== 'given' && wire !== target);
  const singles = others
    .flatMap((wire) => waiting([wire]) ?? [])
    .sort((a, b) => a.size - b.size)
    .slice(0, SEARCH.otherWaiters);
  const alone = waiting([target]);
  const withTarget = (alone ? [] : singles).flatMap(({ waiters }) => waiting([...waiters, target]) ?? []);
  const all = [...(alone ? [alone] : []), least, ...withTarget, ...singles];
  return [...new Map(all.map((region) => [`${region.waiters.toSorted()} ${region.size}`, region])).values()];
}

/** The cheapest few circuits that differ in cost or size, and the cheapest complete one. */
class Best {
  readonly circuits: Circuit[] = [];
  complete: Circuit | undefined;
  private readonly room: number;

  constructor(room: number) {
    this.room = room;
  }

  /** What a circuit must beat to be kept. */
  get bound(): number {
    return this.circuits[this.room - 1]?.cost ?? Infinity;
  }

  offer(circuit: Circuit): void {
    const { circuits } = this;
    if (unbuiltIn(circuit).length === 0 && circuit.cost < (this.complete?.cost ?? Infinity)) this.complete = circuit;
    if (circuits.some(({ cost, behaviour }) => cost === circuit.cost && behaviour.size === circuit.behaviour.size))
      return;
    circuits.push(circuit);
    circuits.sort((a, b) => a.cost - b.cost || a.behaviour.size - b.behaviour.size).splice(this.room);
  }
}

export class CircuitSearch {
  private tried = 0;
  private workLeft: number;
  private readonly matcher: Matcher;
  private readonly onProgress: (tried: number) => void;

  constructor(matcher: Matcher, effort: number, onProgress: (tried: number) => void) {
    this.workLeft = effort * SEARCH.work;
    this.matcher = matcher;
    this.onProgress = onProgress;
  }

  /** The best circuit with every wire built, or else the best that was found. Nothing if the signals conflict. */
  run(behaviour: Behaviour): Circuit | undefined {
    const start = examine(
      this.matcher,
      behaviour,
      behaviour.wires.map(() => 0),
      [],
    );
    if (!start) return undefined;
    let best = start;
    for (const width of SEARCH.widths) {
      const found = this.beam(start, width);
      if (unbuiltIn(found).length === 0) return found;
      if (found.cost < best.cost) best = found;
    }
    return best;
  }

  private beam(start: Circuit, width: number): Circuit {
    let complete = unbuiltIn(start).length === 0 ? start : undefined;
    let best = start;
    let beam = complete ? [] : [start];
    for (let idle = 0; beam.length > 0 && this.workLeft > 0 && idle <= SEARCH.patience; idle++) {
      const keep = new Best(2 * width);
      for (const circuit of beam) this.expand(circuit, keep);
      const examined = keep.circuits.flatMap(
        (each) => examine(this.matcher, each.behaviour, each.polarities, each.choices) ?? [],
      );
      examined.sort((a, b) => a.cost - b.cost);
      for (const each of [...examined, ...(keep.complete ? [keep.complete] : [])])
        if (unbuiltIn(each).length === 0 && each.cost < (complete?.cost ?? Infinity)) complete = each;
      beam = examined
        .filter((each) => unbuiltIn(each).length > 0 && each.cost < (complete?.cost ?? Infinity))
        .slice(0, width);
      if (!(beam[0]?.cost < best.cost)) continue;
      best = beam[0];
      idle = -1;
    }
    return complete ?? best;
  }

  private expand(circuit: Circuit, keep: Best): void {
    const { behaviour, choices, polarities, priced } = circuit;
    const excess = (wire: number): number => (priced[wire]?.cost ?? 0) - (priced[wire]?.option.cell?.area ?? 0);
    const unbuilt = unbuiltIn(circuit).sort((a, b) => excess(b) - excess(a));
    const seen = new Set<string>();
    const hurryAt = this.workLeft - SEARCH.workPerCircuit;
    for (const [rank, wire] of unbuilt.entries()) {
      if (rank >= SEARCH.targets && keep.bound < circuit.cost) break;
      const { options = [], supports = [] } = choices[wire] ?? {};
      const near = options
        .map((option) => priceOf(option, wire, polarities, this.matcher))
        .sort((a, b) => a.cost - b.cost)
        .slice(0, SEARCH.cellsDrawnFrom);
      const missing = near.flatMap(({ option }) => missingInverters(option, polarities));
      for (const divisor of [
        ...nearDivisors(behaviour, wire, supports, missing),
        ...markingDivisors(behaviour, wire),
      ]) {
        if (this.workLeft <= 0 || (this.workLeft < hurryAt && keep.circuits[0]?.cost < circuit.cost)) return;
        this.workLeft -= behaviour.size;
        const settled = settle(behaviour, divisor.drive);
        if (!settled || settled.size > SEARCH.mostStates) continue;
        const key = `${wire} ${divisor.before} ${Buffer.from(settled.value.map((each) => each ^ settled.value[0])).toString('latin1')}`;
        if (seen.has(key)) continue;
        seen.add(key);
        this.tryDivisor(circuit, wire, divisor, settled, keep);
      }
    }
  }

  private tryDivisor(circuit: Circuit, target: number, { before }: Divisor, settled: Settled, keep: Best): void {
    const falls = regionsFor(settled, 0, target, before?.[0]);
    const rises = falls.length > 0 ? regionsFor(settled, 1, target, before?.[1]) : [];
    /** By whether the target waits for each edge: the new signal has been found to be of no use to it. */
    const useless = new Set<string>();
    for (const fall of falls) {
      for (const rise of rises) {
        const waits = `${fall.waiters.includes(target)} ${rise.waiters.includes(target)}`;
        if (useless.has(waits)) continue;
        this.onProgress(++this.tried);
        this.workLeft -= settled.size;
        const waiters = new Set([...fall.waiters, ...rise.waiters]);
        const result = this.withSignal(circuit, insert(settled, [fall, rise], NEW_WIRE), target, waiters, keep.bound);
        if (result === 'useless') useless.add(waits);
        else if (result) keep.offer(result);
      }
    }
  }

  /** The circuit after an insertion. Only the wires that wait have lost their cells. */
  private withSignal(
    circuit: Circuit,
    behaviour: Behaviour,
    target: number,
    waiters: ReadonlySet<number>,
    bound: number,
  ): Circuit | 'useless' | undefined {
    const { inverterArea } = this.matcher;
    const added = circuit.choices.length;
    const choices = [...circuit.choices, undefined];
    const both = ([0, 1] as const).map((polarity) => [...circuit.polarities, polarity]);
    const costOf = (wire: number, found: Choices): number =>
      Math.min(...both.map((polarities) => cheapest(found, wire, polarities, this.matcher).cost));
    const unbuilt = unbuiltIn(circuit);
    const { perWire, wires } = SEARCH.hopedGain;
    const hope = inverterArea * (1 + perWire * Math.min(wires, unbuilt.length - 1));
    let estimate = circuit.cost;
    for (const wire of new Set([target, added, ...waiters, ...unbuilt])) {
      const found = this.matcher.choicesFor(behaviour, wire);
      if (!found) return undefined;
      const change = costOf(wire, found) - (circuit.priced[wire]?.cost ?? 0);
      if (wire === target && change >= 0) return 'useless';
      // The new signal would only have taken over the trouble.
      if (wire === added && change >= (circuit.priced[target]?.cost ?? 0)) return undefined;
      choices[wire] = found;
      estimate += change;
      if (wire !== target && estimate - hope > bound) return undefined;
    }
    const [plain, flipped] = both.map((polarities) => price(this.matcher, behaviour, choices, polarities));
    return flipped.cost < plain.cost ? flipped : plain;
  }
}

// Plans the cells that arbitrate: a mutex for each two outputs of which one can rise and so disable the other's rise,
// and a WAIT for each output whose rise an input may withdraw.
//
// A request passes its mutexes one after another. Invariant: all take them in one order, so no two wait for each other.
import {
  addBounds,
  type Bounds,
  builtInCells,
  type Cell,
  findWithdrawals,
  hasEdges,
  hullOf,
  isEnabled,
  type Library,
  not,
  or,
  type StateGraph,
  type Subject,
  sameBehaviour,
  sameCellBehaviour,
  signalValue,
  variable,
} from 'rubato-eda/model';

/** One instance, which the arbiters of two signals share. */
export interface Mutex {
  readonly cell: Cell;
}

/** A NOR gate after an inverter, which holds a grant back until some rivals have fallen. */
export interface Interlock {
  readonly inverter: Cell;
  readonly nor: Cell;
  readonly rivals: readonly string[];
}

/** What lies between the request of a signal and the signal. */
export type Arbiter = { readonly delay: Bounds } & (
  | {
      readonly kind: 'mutex';
      readonly rivals: readonly string[];
      readonly mutexes: readonly Mutex[];
      readonly interlocks: readonly Interlock[];
    }
  | { readonly kind: 'wait'; readonly cell: Cell; readonly sensed: string; readonly level: boolean }
);

const [LATE, EARLY, WAIT, WAIT0] = builtInCells();

const delayThrough = (cells: readonly Cell[]): Bounds =>
  cells.map(({ outputs: [{ rise, fall }] }) => hullOf([rise, fall])).reduce(addBounds, [0, 0]);

const smallest = ({ cells }: Library, fits: (cell: Cell) => boolean): Cell | undefined =>
  cells.filter((cell) => !cell.dontUse && fits(cell)).sort((a, b) => a.area - b.area)[0];

const ownCellLike = (library: Library, model: Cell): Cell | undefined =>
  smallest(library, (cell) => cell.kind === model.kind && sameCellBehaviour(cell, model));

/** A NOR of one input is an inverter. */
function norOf(library: Library, width: number): Cell | undefined {
  return smallest(library, ({ kind, inputs, outputs }) => {
    if (kind !== 'combinational' || inputs.length !== width || outputs.length !== 1) return false;
    return sameBehaviour(outputs[0], { function: not(or(inputs.map((pin) => variable(pin)))) }, outputs[0].pin);
  });
}

/** Each rival is read by the gate that waits for it, since no edge would acknowledge an inverter on a rival. */
function interlocksFor(library: Library, rivals: readonly string[], fanIn: number): Interlock[] {
  const inverter = norOf(library, 1);
  for (let count = Math.min(rivals.length, fanIn - 1); inverter && count > 0; count--) {
    const nor = norOf(library, count + 1);
    if (nor)
      return [{ inverter, nor, rivals: rivals.slice(0, count) }, ...interlocksFor(library, rivals.slice(count), fanIn)];
  }
  return [];
}

/** Whether a grant may rise while its rival is still high, as in the early protocol. */
function mayOverlap(graph: StateGraph, grant: number, rival: number): boolean {
  for (let state = 0; state < graph.size; state++) {
    if (!signalValue(graph, state, rival) || signalValue(graph, state, grant)) continue;
    if (isEnabled(graph, state, grant)) return true;
  }
  return false;
}

/** The pairs of outputs that need a mutex, and the withdrawals that need a WAIT. */
export function contestsOf({ net, graph }: Subject) {
  const withdrawals = graph && hasEdges(graph) ? findWithdrawals(net, graph).filter(({ rises }) => rises) : [];
  const pairs = new Map<string, readonly [number, number]>();
  const byInput = ({ by }: { by: number }): boolean => net.signals[by].kind === 'input';
  for (const { signal, by } of withdrawals.filter((each) => each.byRise && !byInput(each))) {
    const pair = [Math.min(signal, by), Math.max(signal, by)] as const;
    pairs.set(pair.join(), pair);
  }
  return {
    pairs: [...pairs.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]),
    waits: withdrawals.filter((each) => byInput(each) && !each.mutual),
  };
}

/** By signal. A built-in cell stands in for one that the library lacks. */
export function planArbiters(subject: Subject, library: Library): Map<string, Arbiter> {
  const { net, graph, fanIn } = subject;
  const arbiters = new Map<string, Arbiter>();
  if (!graph) return arbiters;
  const { pairs, waits } = contestsOf(subject);
  const nameOf = (signal: number): string => net.signals[signal].name;
  for (const { signal, by, byRise } of waits) {
    const model = byRise ? WAIT0 : WAIT;
    const cell = ownCellLike(library, model) ?? model;
    const delay = delayThrough([cell]);
    arbiters.set(nameOf(signal), { kind: 'wait', cell, sensed: nameOf(by), level: !byRise, delay });
  }

  const placed = pairs.map(([a, b]) => {
    const [wanted, other] = mayOverlap(graph, a, b) && mayOverlap(graph, b, a) ? [EARLY, LATE] : [LATE, EARLY];
    const cell = ownCellLike(library, wanted) ?? ownCellLike(library, other) ?? wanted;
    return { pair: [a, b], mutex: { cell } };
  });
  const placedAt = (signal: number) => placed.filter(({ pair }) => pair.includes(signal));
  for (const signal of new Set(pairs.flat())) {
    const own = placedAt(signal).map(({ pair: [a, b], mutex }) => ({ rival: a === signal ? b : a, mutex }));
    // Only a late mutex whose own pin is the rival knows when that has fallen.
    const unseen = own.filter(({ rival, mutex }) => {
      const drivesRival = placedAt(rival).length === 1 && own.length === 1;
      return !(drivesRival && sameCellBehaviour(mutex.cell, LATE)) && !mayOverlap(graph, signal, rival);
    });
    const awaited = unseen.map(({ rival }) => nameOf(rival));
    const interlocks = interlocksFor(library, awaited, fanIn);
    const mutexes = own.map(({ mutex }) => mutex);
    const cells = [...mutexes.map(({ cell }) => cell), ...interlocks.flatMap(({ inverter, nor }) => [inverter, nor])];
    const rivals = own.map(({ rival }) => nameOf(rival));
    arbiters.set(nameOf(signal), { kind: 'mutex', rivals, mutexes, interlocks, delay: delayThrough(cells) });
  }
  return arbiters;
}

import { TruthTables } from '../../algorithms/index.ts';
import {
  and,
  type Behaviour,
  type CellOutput,
  constant,
  type Formula,
  namesRead,
  nextValue,
} from '../../model/index.ts';

/** A cell has at most 16 pins, and a gate may read its own output besides. */
const MOST_NETS = 17;
/** Rows of truth tables that a search may work through: about a second. */
const MOST_ROWS = 2 ** 28;
/** What one step costs besides its rows, in rows. */
const ROWS_PER_STEP = 2 ** 10;

/** The rows in which a value is certainly 0, and certainly 1, while some pins are still open. */
type Certain = readonly [low: bigint, high: bigint];

function certainRows(formula: Formula, pins: ReadonlyMap<string, bigint>, one: bigint): Certain {
  if (formula.op === 'const') return formula.value ? [0n, one] : [one, 0n];
  if (formula.op === 'var') {
    const table = pins.get(formula.name);
    return table === undefined ? [0n, 0n] : [one ^ table, table];
  }
  if (formula.op === 'not') {
    const [low, high] = certainRows(formula.arg, pins, one);
    return [high, low];
  }
  const { op } = formula;
  return formula.args
    .map((arg) => certainRows(arg, pins, one))
    .reduce(([low, high], [otherLow, otherHigh]) => {
      if (op === 'and') return [low | otherLow, high & otherHigh];
      if (op === 'or') return [low & otherLow, high | otherHigh];
      return [(low & otherLow) | (high & otherHigh), (low & otherHigh) | (high & otherLow)];
    });
}

/** What tells two outputs apart: where each is heading, and when it shorts. */
function aspectsOf(behaviour: Behaviour, output: string): Formula[] {
  return [nextValue(behaviour, output), 'set' in behaviour ? and([behaviour.set, behaviour.reset]) : constant(0)];
}

/**
 * Whether the cell's output is the gate, with the given nets on its pins and any of the gate's nets or a constant on
 * each of the others. Undefined if the search reaches its limit.
 */
export function canBeWired(
  output: CellOutput,
  gate: Behaviour & { readonly output: string },
  given: ReadonlyMap<string, string>,
): boolean | undefined {
  const wired = new Map([...given, [output.pin, gate.output]]);
  const isConstant = (net: string): boolean => net === '0' || net === '1';
  const pinsRead = namesRead(output);
  const givenNets = pinsRead.flatMap((pin) => given.get(pin) ?? []).filter((net) => !isConstant(net));
  const nets = [...new Set([...namesRead(gate), ...givenNets, gate.output])];
  if (nets.length > MOST_NETS) return false;
  const tables = new TruthTables(nets);
  const { one, columns } = tables;
  const pins = new Map<string, bigint>();
  for (const pin of [...pinsRead, output.pin]) {
    const net = wired.get(pin);
    if (net !== undefined) pins.set(pin, isConstant(net) ? one * BigInt(net) : columns[nets.indexOf(net)]);
  }
  const offered = aspectsOf(output, output.pin);
  const wanted = aspectsOf(gate, gate.output).map((formula) => tables.of(formula));
  const needed = columns.filter((_, index) => wanted.some((table) => new Set(tables.cofactors(table, index)).size > 1));
  const open = pinsRead.filter((pin) => !pins.has(pin));

  let rows = 0;
  const search = (next: number): boolean | undefined => {
    rows += ROWS_PER_STEP + 2 ** nets.length;
    if (rows > MOST_ROWS) return undefined;
    const used = new Set(pins.values());
    const unused = needed.filter((column) => !used.has(column));
    if (unused.length > open.length - next) return false;
    const contradicts = offered.some((formula, aspect) => {
      const [low, high] = certainRows(formula, pins, one);
      return ((low & wanted[aspect]) | (high & ~wanted[aspect])) !== 0n;
    });
    if (contradicts) return false;
    if (next === open.length) return true;
    // Unused nets come first, in their order, since a gate is mostly written as its cell is.
    for (const table of new Set([...unused, ...columns, 0n, one])) {
      pins.set(open[next], table);
      const found = search(next + 1);
      if (found !== false) return found;
    }
    pins.delete(open[next]);
    return false;
  };
  return search(0);
}

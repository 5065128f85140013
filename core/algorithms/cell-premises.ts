// What a proof takes for granted about the cells of a real library.
import type { Bounds } from '../model/bounds.ts';
import type { Constraints } from '../model/constraints.ts';
import type { Library } from '../model/library.ts';
import type { Netlist } from '../model/netlist.ts';

type Premise = NonNullable<Constraints['premises']>[number];

/** To three digits, which is as closely as a designer knows a load. */
function roundDigits(value: number, round: (scaled: number) => number): number {
  const step = 10 ** (Math.floor(Math.log10(value || 1)) - 2);
  return Number((round(Number((value / step).toPrecision(12))) * step).toPrecision(4));
}

/** Rounded inwards, since the proof holds for no more than the range. */
function inWords([least, most]: Bounds): string {
  const lower = roundDigits(least, Math.ceil);
  const upper = roundDigits(most, Math.floor);
  if (least === most) return String(least);
  return lower < upper ? `${lower} to ${upper}` : `${least} to ${most}`;
}

function describeIdealWires({ nanoseconds, unknown }: NonNullable<Netlist['idealWires']>): string {
  const short = `a branch of a wire whose Elmore delay is at most ${roundDigits(nanoseconds, Math.ceil)} ns takes no time`;
  const unread = unknown.length > 0 ? `, nor do these nets, whose resistance is not known: ${unknown.join(', ')}` : '';
  return `resistance changes no slew and shields no load, and ${short}${unread}`;
}

/** The corners, loads, slews and spread for which the delays of cells hold. */
export function conditionPremises(
  { corners = [], parasitics, unextracted, idealWires }: Netlist,
  library: Library | undefined,
): Premise[] {
  const state = (statement: string): Premise => ({ kind: 'conditions', names: [], statement });
  const where = state(
    `the chip is at the corner of ${library?.name ?? 'its first delays'}${corners.map((name) => `, or at ${name}`).join('')}`,
  );
  if (!library?.conditions) return corners.length > 0 ? [where] : [];
  const { load, wire, wireLoad, slew, spread } = library.conditions;
  const estimated = `each reader has ${inWords(wire)} pF of wire${wireLoad ? ", and its net at most the library's wire load besides" : ''}`;
  const exceptions = unextracted ? `, except that on ${unextracted.join(', ')} ${estimated}` : '';
  const wires = parasitics
    ? `each net has its wire from layout, as one capacitance with no crosstalk${exceptions}`
    : estimated;
  const slews = (library.corners ?? []).flatMap((corner) =>
    corner.slew ? `, ${inWords(corner.slew)} at ${corner.name}` : [],
  );
  const percent = Number((100 * spread).toPrecision(6));
  return [
    where,
    state(`each output drives ${inWords(load)} pF, and ${wires}`),
    state(
      `inputs switch in ${inWords(slew)} ns${slews.join('')}, and each cell keeps within ${percent}% of its tables`,
    ),
    ...(idealWires ? [state(describeIdealWires(idealWires))] : []),
  ];
}

/** The instances of cells with set-up, hold or pulse-width checks, which no stage makes. */
export function uncheckedCells({ gates }: Netlist, library: Library | undefined): Premise[] {
  const checked = new Set(library?.cells.filter(({ electrical }) => electrical?.hasChecks).map(({ name }) => name));
  const names = gates.filter(({ cell }) => checked.has(cell ?? '')).map(({ output }) => output);
  const statement = `the set-up, hold and pulse-width times of these cells are met, which nothing has checked: ${names.join(', ')}`;
  return names.length > 0 ? [{ kind: 'unchecked-bound', names, statement }] : [];
}

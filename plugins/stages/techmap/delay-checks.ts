// What the stage says of a mapping's delays: that they lack the margin asked for, or are out of scale with the
// specification's.
import type { Diagnostic, StageResult } from 'rubato-eda';
import type { Net, Verdict } from 'rubato-eda/model';
import type { Mapping } from './assemble.ts';
import { specifiedDelays } from './specified-delays.ts';

/** Units of time differ by a factor of ten at least, and no choice of cells makes up for one. */
const UNITS_APART = 10;

const median = (numbers: readonly number[]): number => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Compares the typical signal, as it is specified and as its cells are without padding. */
export function checkUnits(spec: Net, { netlist, choices }: Mapping): Diagnostic[] {
  const specified = [...specifiedDelays(spec).values()];
  const padding = new Set(choices.flatMap((choice) => choice.padding.cells.map(({ cell }) => cell.name)));
  const cells = netlist.gates.filter(({ cell }) => cell !== undefined && !padding.has(cell));
  if (specified.length === 0 || cells.length === 0) return [];
  const least = median(specified.map(([lower]) => lower));
  const most = median(specified.map(([, upper]) => upper));
  const fastest = median(cells.map(({ rise, fall }) => Math.min(rise[0], fall[0])));
  const slowest = median(cells.map(({ rise, fall }) => Math.max(rise[1], fall[1])));
  const isSlower = slowest > 0 && least > UNITS_APART * slowest;
  const isFaster = most > 0 && fastest > UNITS_APART * most;
  if (!isSlower && !isFaster) return [];
  const contrast = isSlower
    ? `at least ${least}, and a typical cell takes at most ${slowest}`
    : `at most ${most}, and a typical cell takes at least ${fastest}`;
  const message = `the specification and the library seem to count time in different units: a typical output is to take ${contrast}`;
  const hint =
    "Give the specification's delays in the library's unit. Padding that only bridges the two is wasted area.";
  return [{ severity: 'warning', code: 'techmap.units', message, hint }];
}

export function refuseMargin(margin: number, { status, findings, reason }: Verdict): StageResult {
  const error: Diagnostic = {
    severity: 'error',
    code: 'techmap.margin',
    message: `no mapping was shown to have a margin of ${margin}: ${findings[0]?.message ?? reason}`,
    hint: "Lower techmap.margin, give the specification's inputs lower bounds, or set techmap.model to speed-independent.",
  };
  return { ...(status === 'limit' && { status }), diagnostics: [error] };
}

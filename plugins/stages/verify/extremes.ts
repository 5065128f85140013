// Measures the least and the greatest time between two edges, by verifying separations.
import { type Bounds, type Design, type Separation, timeScale, type Verdict } from 'rubato-eda/model';

/** A separation beyond this many times the sum of all delays is reported as unbounded, which is on the safe side. */
const HORIZON = 64;

/** The tightest limits that verify, found by bisection; or the verdict that got in the way. */
export function measureSeparation(
  { spec, netlist, modules = [] }: Design,
  from: string,
  to: string,
  verify: (separation: Separation) => Verdict,
): Bounds | Verdict {
  const rules = [spec, ...modules].flatMap(({ transitions }) => transitions.flatMap((each) => each.rules));
  const delays = [
    ...[...rules, ...(netlist?.environment ?? [])].map(({ delay }) => delay),
    ...(netlist?.gates ?? []).flatMap(({ rise, fall }) => [rise, fall]),
  ];
  const scale = timeScale(delays.flat());
  const total = delays.reduce((sum, [lower, upper]) => sum + scale.toTicks(upper < Infinity ? upper : lower), 1);
  let obstacle: Verdict | undefined;
  const holds = (lower: number, upper: number): boolean => {
    const verdict = verify({ from, to, within: [scale.toTime(lower), scale.toTime(upper)] });
    if (verdict.status === 'limit' || verdict.findings.some(({ kind }) => kind === 'interface')) obstacle ??= verdict;
    return verdict.status === 'pass';
  };
  /** The least number of ticks at which a monotonic test turns true. */
  const threshold = (test: (ticks: number) => boolean): number => {
    let low = 0;
    let high = 0;
    while (!obstacle && !test(high)) {
      if (high > Math.min(HORIZON * total, 2 ** 22)) return Infinity;
      low = high + 1;
      high = 2 * high + 1;
    }
    while (!obstacle && low < high) {
      const middle = (low + high) >> 1;
      if (test(middle)) high = middle;
      else low = middle + 1;
    }
    return high;
  };
  const bounds: Bounds = [
    scale.toTime(threshold((ticks) => !holds(ticks + 1, Infinity))),
    scale.toTime(threshold((ticks) => holds(0, ticks))),
  ];
  return obstacle ?? bounds;
}

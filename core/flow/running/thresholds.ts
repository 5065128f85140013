import type { Diagnostic } from '../diagnostic.ts';
import type { Check } from '../planning/compose.ts';

type Metrics = ReadonlyMap<string, number>;

/** A metric that is missing is within no threshold. */
export function isMet({ metric, threshold }: Check, metrics: Metrics): boolean {
  const value = metrics.get(metric) ?? Number.NaN;
  if (typeof threshold === 'number') return value === threshold;
  return value >= (threshold.min ?? -Infinity) && value <= (threshold.max ?? Infinity);
}

export function describeThreshold({ threshold }: Check): string {
  if (typeof threshold === 'number') return String(threshold);
  const { min, max } = threshold;
  return [min !== undefined && `at least ${min}`, max !== undefined && `at most ${max}`].filter(Boolean).join(' and ');
}

export function unmetRequirements(checks: readonly Check[], metrics: Metrics): Diagnostic[] {
  return checks
    .filter((check) => !isMet(check, metrics))
    .map((check) => ({
      severity: 'error',
      code: metrics.has(check.metric) ? 'require.not-met' : 'require.missing-metric',
      message: `${check.metric} ${metrics.has(check.metric) ? `is ${metrics.get(check.metric)}` : 'was not measured'}, and must be ${describeThreshold(check)}`,
      ...check.place,
    }));
}

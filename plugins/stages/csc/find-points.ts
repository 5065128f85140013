// Lists the insertion points of an STG, after Krieger, "Complete state coding of timed asynchronous circuits".
// Invariant: each point is excited in some row of the sample, and none delays an input.
import { addRow, firstRow, hasRow, type RowSet } from 'rubato-eda/kernel';
import { concurrentPoints } from './concurrent-points.ts';
import { type Point, type PointOptions, pointContextOf } from './point.ts';
import type { Sample } from './sample.ts';
import { pointsAfter, pointsBefore } from './sequential-points.ts';

/** A circuit sees no dummy, so it starts on a transition as soon as only dummies stand before it. */
function extendedOverDummies(region: RowSet, { dummyEdges }: Sample): RowSet {
  const extended = region.slice();
  let hasGrown = true;
  while (hasGrown) {
    hasGrown = false;
    for (const [from, to] of dummyEdges) {
      if (!hasRow(extended, to) || hasRow(extended, from)) continue;
      addRow(extended, from);
      hasGrown = true;
    }
  }
  return extended;
}

export function findPoints(sample: Sample, options: PointOptions): Point[] {
  const context = pointContextOf(sample, options);
  const sequential = sample.net.transitions.flatMap((_, index) => [
    ...(context.mayDelay([index]) ? pointsBefore(context, index) : []),
    ...(context.mayName(index) ? pointsAfter(context, index) : []),
  ]);
  // Points that are excited in the same rows and delay the same transitions behave alike. The first stands for all.
  const distinct = new Map<string, Point>();
  for (const point of [...sequential, ...concurrentPoints(context)]) {
    if (firstRow(point.region) < 0) continue;
    const key = `${point.delayed} ${point.region}`;
    if (!distinct.has(key)) distinct.set(key, { ...point, region: extendedOverDummies(point.region, sample) });
  }
  return [...distinct.values()];
}

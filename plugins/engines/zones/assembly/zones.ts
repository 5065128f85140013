// Difference-bound matrices (DBMs), in AssemblyScript. Entry (i, j) bounds variable i minus variable j from above.
// A matrix has rows of `stride` bytes, a multiple of 16, and is canonical on entry and on return.
// A list holds variables; a weighted list holds pairs of variable and weight.

const INFINITY: i32 = 0x3fffffff;

/** A scratch vector, at least as long as a row. */
let row: usize = 0;

export function setScratch(vector: usize): void {
  row = vector;
}

function leastInRow(cells: usize, weighted: usize, count: i32): i32 {
  let least = INFINITY;
  for (let at = 0; at < count; at++) {
    const bound = load<i32>(cells + (load<i32>(weighted + (at << 3)) << 2));
    least = min(least, select(INFINITY, bound + load<i32>(weighted + (at << 3), 4), bound === INFINITY));
  }
  return least;
}

function findLeastRow(zone: usize, stride: i32, list: usize, count: i32): void {
  for (let offset = 0; offset < stride; offset += 16) {
    let least = i32x4.splat(INFINITY);
    for (let at = 0; at < count; at++) {
      least = i32x4.min_s(least, v128.load(zone + load<i32>(list + (at << 2)) * stride + offset));
    }
    v128.store(row + offset, least);
  }
}

function addFinite(bounds: v128, amount: v128): v128 {
  return i32x4.add(bounds, v128.andnot(amount, i32x4.eq(bounds, i32x4.splat(INFINITY))));
}

/** Copies a zone with `early - late <= weight` for every early and every late variable. False if that is empty. */
export function order(
  target: usize,
  targetStride: i32,
  zone: usize,
  stride: i32,
  size: i32,
  early: usize,
  earlyCount: i32,
  late: usize,
  lateCount: i32,
): bool {
  findLeastRow(zone, stride, late, lateCount);
  if (leastInRow(row, early, earlyCount) < 0) return false;
  for (let i = 0; i < size; i++) {
    const from = zone + i * stride;
    const to = target + i * targetStride;
    const least = leastInRow(from, early, earlyCount);
    const amount = i32x4.splat(least);
    if (least === INFINITY) {
      for (let offset = 0; offset < stride; offset += 16) v128.store(to + offset, v128.load(from + offset));
    } else {
      for (let offset = 0; offset < stride; offset += 16) {
        v128.store(to + offset, i32x4.min_s(v128.load(from + offset), addFinite(v128.load(row + offset), amount)));
      }
    }
  }
  return true;
}

/**
 * Adds the variable `size`: at most `upper` after the cause, and after each early variable by minus its weight.
 * The zone must already allow that for all its points.
 */
export function extend(
  zone: usize,
  stride: i32,
  size: i32,
  cause: i32,
  upper: i32,
  early: usize,
  earlyCount: i32,
): void {
  const added = zone + size * stride;
  const amount = i32x4.splat(upper);
  for (let offset = 0; offset < stride; offset += 16) {
    const bounds = addFinite(v128.load(zone + cause * stride + offset), amount);
    v128.store(added + offset, select(i32x4.splat(INFINITY), bounds, upper === INFINITY));
  }
  for (let i = 0; i < size; i++)
    store<i32>(zone + i * stride + (size << 2), leastInRow(zone + i * stride, early, earlyCount));
  store<i32>(added + (size << 2), 0);
}

/** Copies the listed variables, in that order, and returns the largest finite bound in magnitude. */
export function gather(target: usize, targetStride: i32, zone: usize, stride: i32, list: usize, count: i32): i32 {
  let largest = 0;
  for (let i = 0; i < count; i++) {
    const from = zone + load<i32>(list + (i << 2)) * stride;
    const to = target + i * targetStride;
    for (let j = 0; j < count; j++) {
      const bound = load<i32>(from + (load<i32>(list + (j << 2)) << 2));
      store<i32>(to + (j << 2), bound);
      largest = max(largest, select(0, abs(bound), bound === INFINITY));
    }
  }
  return largest;
}

function packAs<T>(
  target: usize,
  zone: usize,
  stride: i32,
  list: usize,
  count: i32,
  early: usize,
  earlyCount: i32,
): void {
  const widest = sizeof<T>() === 4 ? INFINITY : (1 << (8 * <i32>sizeof<T>() - 1)) - 1;
  if (earlyCount > 0) findLeastRow(zone, stride, list, count);
  let to = target;
  for (let i = 0; i < count; i++) {
    const from = zone + load<i32>(list + (i << 2)) * stride;
    const least = leastInRow(from, early, earlyCount);
    for (let j = 0; j < count; j++) {
      if (i === j) continue;
      const offset = load<i32>(list + (j << 2)) << 2;
      const rest = load<i32>(row + offset);
      const through = select(INFINITY, least + rest, max(least, rest) === INFINITY);
      store<T>(to, <T>min(widest, min(through, load<i32>(from + offset))));
      to += sizeof<T>();
    }
  }
  v128.store(to, i32x4.splat(0));
}

/**
 * Writes the bounds between the listed variables, given that none comes before an early one: without the
 * diagonal, in entries of `width` bytes, and followed by 16 bytes of zeros.
 */
export function pack(
  target: usize,
  width: i32,
  zone: usize,
  stride: i32,
  list: usize,
  count: i32,
  early: usize,
  earlyCount: i32,
): void {
  if (width === 1) packAs<i8>(target, zone, stride, list, count, early, earlyCount);
  else if (width === 2) packAs<i16>(target, zone, stride, list, count, early, earlyCount);
  else packAs<i32>(target, zone, stride, list, count, early, earlyCount);
}

function includes<T>(outer: usize, inner: usize, bytes: i32): bool {
  for (let offset = 0; offset < bytes; offset += 16) {
    if (v128.any_true(v128.lt<T>(v128.load(outer + offset), v128.load(inner + offset)))) return false;
  }
  return true;
}

function findAs<T>(entries: usize, count: i32, packed: usize, bytes: i32, larger: bool): i32 {
  for (let at = count - 1; at >= 0; at--) {
    const entry = entries + <usize>at * (bytes + 4) + 4;
    if (larger ? includes<T>(entry, packed, bytes) : includes<T>(packed, entry, bytes)) return at;
  }
  return -1;
}

/** Of some entries of the passed list, each a tag and a zone: the last that subsumes a packed zone, or that it subsumes; or -1. */
export function find(entries: usize, count: i32, width: i32, packed: usize, bytes: i32, larger: bool): i32 {
  if (width === 1) return findAs<i8>(entries, count, packed, bytes, larger);
  return width === 2
    ? findAs<i16>(entries, count, packed, bytes, larger)
    : findAs<i32>(entries, count, packed, bytes, larger);
}

/** Repeatable choices from a seed. */
export function dice(seed) {
  let state = (Math.imul(seed + 1, 0x9e3779b9) | 1) >>> 0;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (Math.imul(state, 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
  const between = (least, most) => least + Math.floor(next() * (most - least + 1));
  return {
    between,
    below: (count) => between(0, count - 1),
    chance: (probability) => next() < probability,
    pick: (items) => items[between(0, items.length - 1)],
    shuffle: (items) =>
      items
        .map((item) => [next(), item])
        .sort((a, b) => a[0] - b[0])
        .map(([, item]) => item),
  };
}

export const literal = (name, value) => (value ? { op: 'var', name } : { op: 'not', arg: { op: 'var', name } });

export function junction(op, args) {
  return args.length > 1 ? { op, args } : (args[0] ?? { op: 'const', value: op === 'and' ? 1 : 0 });
}

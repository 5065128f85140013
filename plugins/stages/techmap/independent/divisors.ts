// The new signals that may help to build a wire: inverters, parts of its function, latches, and marks of its own edges.
import { type Behaviour, nextValues } from './behaviour.ts';
import { HOLD } from './insertion.ts';
import { stackFunction } from './matcher.ts';
import { type Literal, productsOf, type Support, sumsOf, supportsOf } from './supports.ts';
import { DIVISORS, SEARCH, SUPPORTS } from './tuning.ts';

export interface Divisor {
  /** For each state: 0, 1, or that the signal holds its value. */
  readonly drive: Uint8Array;
  /** The wires that should wait for its fall and its rise, if it is made to go before their edges. */
  readonly before?: readonly [fall: number, rise: number];
}

type Cube = readonly Literal[];

const cubeOf = (literals: readonly Literal[], mask: number): Cube => literals.filter((_, at) => (mask >> at) & 1);
const negated = (cube: Cube): Cube => cube.map((literal) => literal ^ 1);

function subsetsOf(cube: Cube, sizes: readonly number[]): Cube[] {
  const all: Cube[] = [[]];
  for (const literal of cube) {
    const growing = all.filter(({ length }) => length < Math.max(...sizes));
    all.push(...growing.map((set) => [...set, literal]));
  }
  return all.filter(({ length }) => sizes.includes(length));
}

function holding({ size, values }: Behaviour, cubes: readonly Cube[]): Uint8Array {
  const sum = new Uint8Array(size);
  for (const cube of cubes) {
    const product = new Uint8Array(size).fill(1);
    for (const literal of cube) {
      const column = values[literal >> 1];
      for (let state = 0; state < size; state++) product[state] &= column[state] ^ (literal & 1);
    }
    for (let state = 0; state < size; state++) sum[state] |= product[state];
  }
  return sum;
}

/** Nothing if both hold in one state. */
function latch(set: Uint8Array, reset: Uint8Array): Uint8Array[] {
  const drive = new Uint8Array(set.length);
  for (let state = 0; state < set.length; state++) {
    if (set[state] && reset[state]) return [];
    drive[state] = set[state] ? 1 : reset[state] ? 0 : HOLD;
  }
  return [drive];
}

/** The products of a support's function and those of its complement. */
function cubesOf(each: Support): [Cube[], Cube[]] {
  const products = productsOf(each.on, each.off).map((mask) => cubeOf(each.literals, mask));
  return [products, sumsOf(each).map((mask) => negated(cubeOf(each.literals, mask)))];
}

function distinct<Item>(items: readonly Item[]): Item[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

/** Sums of products that are parts of a function or of its complement. */
function partsOf(each: Support): Cube[][] {
  return cubesOf(each).flatMap((cubes) => {
    const products = cubes
      .flatMap((cube) => [
        cube,
        ...subsetsOf(
          cube,
          [...DIVISORS.gateLiterals, cube.length - 1].filter((size) => size < SUPPORTS.widestCell),
        ),
      ])
      .map((cube) => [cube]);
    const pairs = cubes.flatMap((a, at) => cubes.slice(at + 1).map((b) => [a, b]));
    const quotients = [...new Set(cubes.flat())].map((literal) =>
      cubes.filter((cube) => cube.includes(literal)).map((cube) => cube.filter((other) => other !== literal)),
    );
    return [...products.filter(([cube]) => cube.length > 1), ...pairs, ...quotients.filter(({ length }) => length > 1)];
  });
}

/** The connected sets of states in which a wire is excited. */
function excitationRegions(behaviour: Behaviour, wire: number): Uint8Array[] {
  const { size, start, target, flips, values } = behaviour;
  const next = nextValues(behaviour, wire);
  const leader = Int32Array.from({ length: size }, (_, state) => state);
  const leaderOf = (state: number): number => {
    let at = state;
    while (leader[at] !== at) at = leader[at] = leader[leader[at]];
    return at;
  };
  const isExcited = (state: number): boolean => next[state] !== values[wire][state];
  for (let state = 0; state < size; state++) {
    for (let edge = start[state]; isExcited(state) && edge < start[state + 1]; edge++)
      if (flips[edge] !== wire && isExcited(target[edge])) leader[leaderOf(target[edge])] = leaderOf(state);
  }
  const regions = new Map<number, Uint8Array>();
  for (let state = 0; state < size; state++) {
    if (!isExcited(state)) continue;
    const region = regions.get(leaderOf(state)) ?? new Uint8Array(size);
    region[state] = 1;
    regions.set(leaderOf(state), region);
  }
  return [...regions.values()];
}

/** The wire's next value, which an inverter after the new signal then follows. */
const ahead = (behaviour: Behaviour, wire: number): Divisor => ({
  drive: nextValues(behaviour, wire),
  before: [wire, wire],
});

/** `missing` has the literals for which the best cells of the wire lack an inverter. */
export function nearDivisors(
  behaviour: Behaviour,
  wire: number,
  supports: readonly Support[],
  missing: readonly Literal[],
): Divisor[] {
  const { wires, values } = behaviour;
  const inverted = [...new Set(missing.map((literal) => literal >> 1))];
  const drawn = supports.slice(0, SEARCH.supportsDrawnFrom);
  const next = nextValues(behaviour, wire);
  const [sets, resets] = [1, 0].map((to) => {
    const halves = supportsOf(behaviour, stackFunction(behaviour, wire, next, to)) ?? [];
    return distinct(halves.slice(0, DIVISORS.supportsOfHalf).flatMap((each) => cubesOf(each)[0]));
  });
  const parts = distinct([
    ...drawn.flatMap(partsOf),
    ...[...sets, ...resets].filter(({ length }) => length > 1).map((cube) => [cube]),
    sets,
    resets,
  ]);
  const [setParts, resetParts] = [sets, resets].map((cubes) =>
    distinct(cubes.flatMap((cube) => [cube, ...subsetsOf(cube, DIVISORS.latchLiterals)])).map((cube) => ({
      cube,
      states: holding(behaviour, [cube]),
    })),
  );
  const latches = setParts.flatMap((set) =>
    resetParts
      .filter(({ cube }) => cube.length + set.cube.length > 2)
      .flatMap((reset) => latch(set.states, reset.states)),
  );
  return [
    ...inverted.map((each) => ({ drive: values[each] })),
    ...[...inverted, wire].filter((each) => wires[each].role !== 'given').map((each) => ahead(behaviour, each)),
    ...[...parts.map((cubes) => holding(behaviour, cubes)), ...latches].map((drive) => ({ drive })),
  ];
}

/** Signals that rise just before one edge of the wire, and fall just before some other edge, as state signals do. */
export function markingDivisors(behaviour: Behaviour, wire: number): Divisor[] {
  const regions = behaviour.wires.flatMap(({ role }, each) =>
    role === 'given' ? [] : excitationRegions(behaviour, each).map((states) => ({ wire: each, states })),
  );
  return regions
    .filter((rise) => rise.wire === wire)
    .flatMap((rise) =>
      regions.flatMap((fall) =>
        latch(rise.states, fall.states).map((drive): Divisor => ({ drive, before: [fall.wire, wire] })),
      ),
    );
}

// Puts covers together into equations, and ranks the forms that a signal can take.
import type { Bit, Cover, Equation, Net, Style, SynthesisOptions } from 'rubato-eda/model';
import { type Cube, literalCount, sumOf } from './code-table.ts';

/** What a cover computes: when the signal rises or falls, or its next value or the complement of that. */
export type Role = 'set' | 'reset' | 'next' | 'complement';

/** An equation over signal numbers. */
export type Candidate =
  | { readonly set: readonly Cube[]; readonly reset: readonly Cube[] }
  | { readonly cubes: readonly Cube[]; readonly inverted: boolean };

export function roleValue(role: Role): Bit {
  return role === 'set' || role === 'next' ? 1 : 0;
}

function cubesOf(candidate: Candidate): readonly Cube[] {
  return 'cubes' in candidate ? candidate.cubes : [...candidate.set, ...candidate.reset];
}

export function candidateSize(candidate: Candidate): number {
  return literalCount(cubesOf(candidate));
}

function memoryRank(candidate: Candidate, feedback: boolean): number {
  if ('set' in candidate) return 1;
  return feedback ? 2 : 0;
}

/** By literals; then a gate without memory, a C-element, a gate with feedback; then by negations. */
export function rankCandidates(candidates: readonly Candidate[], signal: number): Candidate[] {
  const scored = candidates.map((candidate) => {
    const literals = cubesOf(candidate).flat();
    const feedback = literals.some((literal) => literal >> 1 === signal);
    const memory = memoryRank(candidate, feedback);
    const inverted = 'cubes' in candidate && candidate.inverted;
    const negations = literals.filter((literal) => (literal & 1) === 0).length + (inverted ? 1 : 0);
    return { candidate, size: literals.length, memory, negations };
  });
  scored.sort((a, b) => a.size - b.size || a.memory - b.memory || a.negations - b.negations);
  return scored.map(({ candidate }) => candidate);
}

function compareCubes(a: Cube, b: Cube): number {
  const index = a.findIndex((literal, at) => literal !== b[at]);
  return index < 0 || index >= b.length ? a.length - b.length : a[index] - b[index];
}

export function toEquation({ signals }: Net, output: number, candidate: Candidate): Equation {
  const toCover = (cubes: readonly Cube[]): Cover =>
    cubes
      .map((cube) => cube.toSorted((a, b) => a - b))
      .sort(compareCubes)
      .map((cube) => cube.map((literal) => ({ signal: signals[literal >> 1].name, value: literal & 1 ? 1 : 0 })));
  const signal = signals[output].name;
  const sums = [...new Set(cubesOf(candidate).map((cube) => sumOf.get(cube)))].flatMap((sum) =>
    sum && sum.length > 1 ? [toCover(sum)] : [],
  );
  return 'cubes' in candidate
    ? { signal, form: 'combinational', cover: toCover(candidate.cubes), inverted: candidate.inverted }
    : {
        signal,
        form: 'set-reset',
        set: toCover(candidate.set),
        reset: toCover(candidate.reset),
        ...(sums.length > 0 && { sums }),
      };
}

export function signalNumber(net: Net, name: string): number {
  const signal = net.signals.findIndex((each) => each.name === name);
  if (signal < 0) throw new Error(`${name} is no signal of ${net.name}`);
  return signal;
}

export function requestedSignals(net: Net, { signals }: SynthesisOptions): number[] {
  if (signals) return signals.map((name) => signalNumber(net, name));
  return [...net.signals.keys()].filter((signal) => net.signals[signal].kind !== 'input');
}

export function conflictError(net: Net, signal: number): Error {
  return new Error(`${net.signals[signal].name} has a coding conflict, so no gate can drive it`);
}

/** The best equations that can be put together from the given covers, in every form that the style allows. */
export function combineCovers(
  net: Net,
  signal: number,
  { style, count }: { style: Style; count: number },
  coversFor: (role: Role) => readonly (readonly Cube[])[],
): Equation[] {
  const sets = style === 'atomic' ? [] : coversFor('set');
  const resets = style === 'atomic' ? [] : coversFor('reset');
  const candidates: Candidate[] = [
    // Both lists are sorted, so a pair is behind all the pairs of earlier covers.
    ...sets.flatMap((set, rank) => resets.slice(0, Math.ceil(count / (rank + 1))).map((reset) => ({ set, reset }))),
    ...coversFor('next').map((cubes) => ({ cubes, inverted: false })),
    ...coversFor('complement').map((cubes) => ({ cubes, inverted: true })),
  ];
  return rankCandidates(candidates, signal)
    .slice(0, count)
    .map((candidate) => toEquation(net, signal, candidate));
}

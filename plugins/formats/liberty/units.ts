import type { Sources } from './sources.ts';
import type { Group } from './syntax.ts';

/** The size of a library's units. */
export interface Units {
  readonly nanoseconds: number;
  readonly picofarads: number;
}

const NANOSECONDS: Readonly<Record<string, number>> = { fs: 1e-6, ps: 1e-3, ns: 1, us: 1e3 };
const PICOFARADS: Readonly<Record<string, number>> = { ff: 1e-3, pf: 1, nf: 1e3 };

/** A library that states no units counts in ns and pF. */
export function readUnits(library: Group, sources: Sources): Units {
  const read = (name: string, noun: string, sizes: Readonly<Record<string, number>>, example: string): number => {
    const found = library.attributes.get(name);
    if (!found) return 1;
    const text = found.values.join(' ');
    const [, count, unit = ''] = /^\s*([\d.]*)\s*([a-z]+)\s*$/.exec(text.toLowerCase()) ?? [];
    const size = Number(count || 1) * (Object.hasOwn(sizes, unit) ? sizes[unit] : Number.NaN);
    if (size > 0) return size;
    throw sources.error(
      found.at,
      'library.invalid',
      `the ${noun} unit "${text}" is unknown`,
      `Write it like ${example}.`,
    );
  };
  return {
    nanoseconds: read('time_unit', 'time', NANOSECONDS, '"1ns" or "10ps"'),
    picofarads: read('capacitive_load_unit', 'load', PICOFARADS, '(1, pf) or (1, ff)'),
  };
}

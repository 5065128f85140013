// Tells the user which kinds of cell a library lacks, and which of its delays deserve a look.
import type { Diagnostic } from 'rubato-eda';
import { type Bit, type Cell, evaluate, isUnbounded, type Library } from 'rubato-eda/model';
import { listSome } from './list-some.ts';

/** The rows of the truth table of a combinational cell with one output and so many inputs. */
function rowsOf({ kind, inputs, outputs }: Cell, size: number): Bit[] | undefined {
  const [output] = outputs;
  if (kind !== 'combinational' || inputs.length !== size || outputs.length !== 1 || 'set' in output) return undefined;
  const value = (row: number): Bit => evaluate(output.function, (pin) => ((row >> inputs.indexOf(pin)) & 1 ? 1 : 0));
  return Array.from({ length: 2 ** size }, (_, row) => value(row));
}

const inverts = (cell: Cell): boolean => rowsOf(cell, 1)?.join('') === '10';
const joinsTwo = (cell: Cell): boolean => (rowsOf(cell, 2)?.filter(Boolean).length ?? 0) % 2 === 1;

interface Gap {
  readonly missing: string;
  readonly filledBy: (cell: Cell) => boolean;
  /** Absent where few designs notice the gap. */
  readonly effect?: readonly [Diagnostic['severity'], string];
}

const GAPS: readonly Gap[] = [
  { missing: 'inverter', filledBy: inverts, effect: ['warning', 'Most designs cannot be mapped without one.'] },
  {
    missing: 'two-input NAND, NOR, AND or OR',
    filledBy: joinsTwo,
    effect: ['warning', 'Most designs cannot be mapped without one.'],
  },
  {
    missing: 'C-element or latch',
    filledBy: ({ kind }) => kind === 'state',
    effect: ['info', 'Mapping builds state from gates with feedback, and verifies those too.'],
  },
  { missing: 'mutex', filledBy: ({ kind }) => kind === 'mutex' },
  { missing: 'delay cell', filledBy: ({ kind }) => kind === 'delay' },
];

export function describeGaps({ cells }: Library): Gap[] {
  return GAPS.filter(({ filledBy }) => !cells.some((cell) => !cell.dontUse && filledBy(cell)));
}

/** What a library lacks, and what in it would surprise its user. */
export function reviewLibrary(library: Library): Diagnostic[] {
  const diagnostics = describeGaps(library).flatMap(({ missing, effect }): Diagnostic[] => {
    const message = `the library ${library.name} has no ${missing}`;
    return effect ? [{ severity: effect[0], code: 'library.lacks', message, hint: effect[1] }] : [];
  });
  const cellsWith = (test: (delay: Cell['outputs'][number]['rise']) => boolean): string[] =>
    library.cells
      .filter(({ dontUse, inputs }) => !dontUse && inputs.length > 0)
      .filter(({ outputs }) => outputs.some(({ rise, fall }) => test(rise) || test(fall)))
      .map(({ name }) => name);
  const instant = cellsWith(([, upper]) => upper === 0);
  const unbounded = cellsWith(isUnbounded);
  if (instant.length > 0) {
    diagnostics.push({
      severity: 'warning',
      code: 'library.delays',
      message: `no delay at all is left for ${listSome(instant)}, and verification takes that at its word`,
      hint: 'Raise library.scale, or list such cells under library.dontUse.',
    });
  }
  if (unbounded.length > 0) {
    const message = `the library gives no delay for ${listSome(unbounded)}, so any delay is allowed for`;
    diagnostics.push({ severity: 'info', code: 'library.delays', message });
  }
  if (library.omitted?.length) {
    const reasons = new Map<string, string[]>();
    for (const { name, reason } of library.omitted) {
      const names = reasons.get(reason) ?? [];
      names.push(name);
      reasons.set(reason, names);
    }
    diagnostics.push({
      severity: 'info',
      code: 'library.omitted',
      message: `${library.omitted.length} of the cells of ${library.name} cannot be modelled and were left out`,
      notes: [...reasons].map(([reason, names]) => `${reason}: ${listSome(names)}`),
    });
  }
  return diagnostics;
}

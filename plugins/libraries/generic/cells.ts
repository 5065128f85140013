// These model no real process. An area is a count of transistors, and an inverter takes [1,2].
import type { CellDefinition, LibraryDefinition } from 'rubato-eda';

type Delay = readonly [number, number];

/** By the height of the tallest stack. A positive gate is a negative one and an inverter. */
const ONE_STAGE: readonly Delay[] = [
  [1, 2],
  [1, 2],
  [2, 3],
  [2, 4],
];
const TWO_STAGES: readonly Delay[] = [
  [2, 3],
  [2, 3],
  [3, 4],
  [3, 5],
];
/** A stack that fights a keeper. */
const KEPT: readonly Delay[] = [
  [3, 4],
  [3, 4],
  [3, 5],
  [3, 5],
];

const LETTERS = ['A', 'B', 'C', 'D'];
const COMPLEX_SHAPES = ['21', '22', '31', '32', '33', '211', '221', '222'];

/** A static gate in both polarities. */
function gatePair(positive: string, negative: string, formula: string, pins: number, height: number): CellDefinition[] {
  return [
    { name: negative, area: 2 * pins, output: 'ON', function: `~(${formula})`, delay: ONE_STAGE[height - 1] },
    { name: positive, area: 2 * pins + 2, output: 'O', function: formula, delay: TWO_STAGES[height - 1] },
  ];
}

function simpleGates(size: number): CellDefinition[] {
  const pins = LETTERS.slice(0, size);
  return [
    ...gatePair(`AND${size}`, `NAND${size}`, pins.join(' & '), size, size),
    ...gatePair(`OR${size}`, `NOR${size}`, pins.join(' | '), size, size),
  ];
}

function complexGates(shape: string, tallest: number): CellDefinition[] {
  const sizes = [...shape].map(Number);
  if (Math.max(sizes.length, ...sizes) > tallest) return [];
  const groups = sizes.map((size, group) =>
    Array.from({ length: size }, (_, index) => (size > 1 ? `${LETTERS[group]}${index + 1}` : LETTERS[group])),
  );
  const formula = (inner: string, outer: string): string => groups.map((pins) => `(${pins.join(inner)})`).join(outer);
  const pins = groups.flat().length;
  // The parallel branches load the output like one more transistor in series.
  const height = Math.max(sizes.length, ...sizes) + 1;
  return [
    ...gatePair(`AO${shape}`, `AOI${shape}`, formula(' & ', ' | '), pins, height),
    ...gatePair(`OA${shape}`, `OAI${shape}`, formula(' | ', ' & '), pins, height),
  ];
}

function cElement(size: number): CellDefinition {
  const pins = LETTERS.slice(0, size);
  const formula = `${pins.join(' & ')} | Q & (${pins.join(' | ')})`;
  return { name: `C${size}`, area: 2 * size + 4, output: 'Q', function: formula, delay: KEPT[size - 1] };
}

function gates(tallest: number): CellDefinition[] {
  return [
    ...gatePair('BUF', 'INV', 'I', 1, 1),
    ...[2, 3, 4].filter((size) => size <= tallest).flatMap(simpleGates),
    { name: 'NAND2B', area: 6, output: 'ON', function: '~(~AN & B)', delay: TWO_STAGES[1] },
    { name: 'NOR2B', area: 6, output: 'ON', function: '~(~AN | B)', delay: TWO_STAGES[1] },
    ...COMPLEX_SHAPES.flatMap((shape) => complexGates(shape, tallest)),
    { name: 'DLY1', kind: 'delay', area: 8, output: 'O', function: 'I', delay: [4, 6] },
    { name: 'DLY2', kind: 'delay', area: 16, output: 'O', function: 'I', delay: [8, 12] },
    // Matched lines, whose many stages average out.
    { name: 'DLY3', kind: 'delay', area: 32, output: 'O', function: 'I', delay: [18, 20] },
    { name: 'DLY4', kind: 'delay', area: 64, output: 'O', function: 'I', delay: [38, 42] },
  ];
}

function arbiters(): CellDefinition[] {
  // Metastability has no upper bound.
  const delays = { rise: [3, 'inf'], fall: [2, 3] } as const;
  const mutex = (name: string, first: string, second: string): CellDefinition => ({
    name,
    area: 12,
    ...delays,
    outputs: [
      { pin: 'G1', function: first },
      { pin: 'G2', function: second },
    ],
  });
  return [
    mutex('ME2', 'R1 & ~G2', 'R2 & ~G1'),
    mutex('ME2E', 'R1 & (G1 | ~G2 | ~R2)', 'R2 & (G2 | ~G1 | ~R1)'),
    // A mutex between the control and the level that is not awaited, which takes an inverter if that level is low.
    { name: 'WAITH', kind: 'wait', area: 14, ...delays, output: 'SAN', function: 'CTRL & (SIG | SAN)' },
    { name: 'WAITL', kind: 'wait', area: 12, ...delays, output: 'SAN', function: 'CTRL & (~SIG | SAN)' },
  ];
}

export function gateLibrary(tallest: number): LibraryDefinition {
  return { cells: gates(tallest) };
}

export function gcLibrary(tallest: number): LibraryDefinition {
  const family = { delays: KEPT.slice(0, tallest), area: { base: 4, perTransistor: 1 } };
  return {
    cells: [
      ...gates(tallest),
      ...[2, 3].filter((size) => size <= tallest).map(cElement),
      { name: 'NC2', area: 8, output: 'QN', function: '~A & ~B | QN & (~A | ~B)', delay: KEPT[1] },
      ...arbiters(),
    ],
    gcFamilies: [family, { ...family, inverting: true }],
  };
}

// Finds the ways to build one signal of a behaviour as one cell, from any of the nets that there are.
import { countBits } from 'rubato-eda/kernel';
import { type Bit, type Cell, type Formula, type Library, parseFormula, UNBOUNDED } from 'rubato-eda/model';
import { isSteadilyWired } from '../steady-wiring.ts';
import { type Behaviour, nextValues } from './behaviour.ts';
import { type Fit, type Shape, ShapeTable, shapeOf, shapeOfCell } from './cell-table.ts';
import type { Choices, Haste, Option } from './options.ts';
import { FREE, productsOf, type Support, sumsOf, supportsOf } from './supports.ts';
import { PRICES, SUPPORTS } from './tuning.ts';

/** Stands for a plain connection among the cells. */
export const CONNECTION: Cell = {
  name: '',
  kind: 'combinational',
  area: 0,
  inputs: ['A'],
  outputs: [{ pin: 'Y', function: parseFormula('A'), rise: UNBOUNDED, fall: UNBOUNDED }],
};

/** A generalized C-element whose stacks share no pin, so that each can be matched alone. */
interface TwoStacks {
  readonly cell: Cell;
  readonly halves: readonly [set: Shape, reset: Shape];
  readonly kinds: readonly string[];
}

const BITS = [0, 1] as const;

const kindOf = ({ table, signs }: Shape): string => `${table} ${signs}`;

function twoStacksOf(cell: Cell): TwoStacks[] {
  const [output] = cell.outputs;
  if (!('set' in output)) return [];
  const [set, reset] = [shapeOf(output.set), shapeOf(output.reset)];
  if (!set || !reset) return [];
  const pins = [...set.pins, ...reset.pins];
  const isPlain = pins.length === cell.inputs.length && cell.inputs.every((pin) => pins.includes(pin));
  return isPlain ? [{ cell, halves: [set, reset], kinds: [set, reset].map(kindOf) }] : [];
}

const literalCount = (masks: readonly number[]): number => masks.reduce((sum, mask) => sum + countBits(mask), 0);

/** Between the literals of a two-level form, which factoring lowers, and those of the support, which it cannot. */
function literalsOf(each: Support | undefined): number {
  if (!each) return 2 * SUPPORTS.widest;
  const twoLevel = Math.min(literalCount(productsOf(each.on, each.off)), literalCount(sumsOf(each)));
  return (twoLevel + each.literals.length) / 2;
}

const pinsOf = (
  { shape, inverted, positions }: Fit<unknown>,
  { literals }: Support,
  names = shape.pins,
): Option['pins'] => positions.map((position, pin) => [names[pin], literals[position] ^ shape.signs[pin] ^ inverted]);

function optionOf(cell: Cell, inverted: Bit, pins: Option['pins'], wire: number): Option {
  const literals = [...new Set(pins.map(([, literal]) => literal))];
  return {
    cell,
    area: cell.area,
    inverted,
    pins,
    literals: literals.filter((literal) => literal >> 1 !== wire),
    needsInverter: literals.includes(2 * wire + 1 - inverted),
  };
}

function firstOfEach<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  const firsts = new Map<string, Item>();
  for (const item of items) if (!firsts.has(keyOf(item))) firsts.set(keyOf(item), item);
  return [...firsts.values()];
}

/** For a wire that heads for one value in every state. It is inverted if that is 1. */
const CONSTANT: Option = { area: 0, cell: CONNECTION, inverted: 0, pins: [], literals: [], needsInverter: false };

function isSteady({ cell, pins }: Option): boolean {
  return (
    !cell ||
    isSteadilyWired(
      cell,
      cell.inputs.map((name) => pins.find(([pin]) => pin === name)?.[1]),
    )
  );
}

export class Matcher {
  readonly inverterArea: number;
  readonly outputInverter: number;
  readonly haste: Haste | undefined;
  private readonly whole: ShapeTable<Cell>;
  private readonly stacks: ShapeTable<string>;
  private readonly twoStacks: readonly TwoStacks[];
  private readonly allows: (option: Option, behaviour: Behaviour, wire: number) => boolean;

  /** The cells are those that mapping may choose, the best first. */
  constructor(cells: Library['cells'], inverterArea: number, allows: Matcher['allows'], haste?: Haste) {
    this.inverterArea = inverterArea;
    this.outputInverter = inverterArea * (haste?.outputInverter ?? 1);
    this.haste = haste;
    this.allows = allows;
    const whole = cells.flatMap((owner) => {
      const shape = shapeOfCell(owner);
      const { pin } = owner.outputs[0];
      return shape ? [{ owner, shape, ...(shape.pins.includes(pin) && { state: pin }) }] : [];
    });
    this.whole = new ShapeTable(
      firstOfEach(whole, ({ shape, state }) => `${kindOf(shape)} ${shape.pins.indexOf(state ?? '')}`),
      [0, 1],
    );
    this.twoStacks = firstOfEach(cells.flatMap(twoStacksOf), ({ kinds }) => kinds.join());
    const halves = firstOfEach(
      this.twoStacks.flatMap((each) => each.halves),
      kindOf,
    ).sort((a, b) => a.pins.length - b.pins.length);
    this.stacks = new ShapeTable(
      halves.map((shape) => ({ owner: kindOf(shape), shape })),
      [0],
    );
  }

  /** Nothing if two states with the same values ask different things of the wire. */
  choicesFor(behaviour: Behaviour, wire: number): Choices | undefined {
    const next = nextValues(behaviour, wire);
    const supports = supportsOf(behaviour, next);
    if (!supports) return undefined;
    if (supports[0]?.literals.length === 0) return { options: [{ ...CONSTANT, inverted: next[0] ? 1 : 0 }], supports };
    const options = supports.flatMap((each) =>
      this.whole
        .fitsOf(each, each.literals.indexOf(2 * wire))
        .map((fit) => optionOf(fit.owner, fit.inverted, pinsOf(fit, each), wire)),
    );
    let literals = Math.min(...[supports[0], ...supports.slice(1, SUPPORTS.estimatedFrom)].map(literalsOf));
    if (this.twoStacks.length > 0) {
      const halves = [1, 0].map((to) => supportsOf(behaviour, stackFunction(behaviour, wire, next, to), wire));
      const [set, reset] = halves;
      if (set && reset) {
        options.push(...this.twoStackOptions([set, reset], wire));
        literals = Math.min(literals, literalsOf(set[0]) + literalsOf(reset[0]));
      }
    }
    const area = this.inverterArea * (PRICES.noCell + PRICES.perLiteral * literals);
    const estimate: Option = { ...CONSTANT, area, cell: undefined };
    const allowed = options.filter((option) => isSteady(option) && this.allows(option, behaviour, wire));
    return { options: allowed.length > 0 ? this.mostPromising(allowed, behaviour) : [estimate], supports };
  }

  /** The cells that compute a unate formula exactly. Its names are the wires, and `own` among them is its value. */
  optionsFor(formula: Formula, own: string): { names: readonly string[]; options: Option[] } {
    const shape = shapeOf(formula);
    if (!shape) return { names: [], options: [] };
    const { pins: names, signs, table } = shape;
    const rowsAt = (value: string): number[] => [...table].flatMap((each, row) => (each === value ? row : []));
    const exact = { literals: signs.map((sign, at) => 2 * at + sign), on: rowsAt('1'), off: rowsAt('0') };
    const wire = names.indexOf(own);
    const fits = this.whole.fitsOf(exact, wire);
    return { names, options: fits.map((fit) => optionOf(fit.owner, fit.inverted, pinsOf(fit, exact), wire)) };
  }

  private twoStackOptions(supports: readonly [Support[], Support[]], wire: number): Option[] {
    const fitting = supports.map((all) => {
      const byKind = new Map<string, { fit: Fit<string>; support: Support }[]>();
      for (const each of all) {
        for (const fit of this.stacks.fitsOf(each, -1))
          byKind.set(fit.owner, [...(byKind.get(fit.owner) ?? []), { fit, support: each }]);
      }
      return byKind;
    });
    const negations = ({ fit, support: each }: { fit: Fit<string>; support: Support }): number =>
      pinsOf(fit, each).filter(([, literal]) => literal & 1).length;
    for (const byKind of fitting)
      for (const all of byKind.values()) all.sort((a, b) => negations(a) - negations(b)).splice(SUPPORTS.perStack);
    const options: Option[] = [];
    for (const { cell, halves, kinds } of this.twoStacks) {
      for (const inverted of BITS) {
        const sets = fitting[inverted].get(kinds[0]);
        const resets = sets && fitting[1 - inverted].get(kinds[1]);
        if (!resets) continue;
        for (const set of sets) {
          const first = pinsOf(set.fit, set.support, halves[0].pins);
          for (const reset of resets)
            options.push(
              optionOf(cell, inverted, [...first, ...pinsOf(reset.fit, reset.support, halves[1].pins)], wire),
            );
        }
      }
    }
    return options;
  }

  /** Ranked as if every free wire could take the polarity that suits. */
  private mostPromising(options: readonly Option[], { wires }: Behaviour): Option[] {
    const hope = ({ area, literals }: Option): number =>
      area +
      this.inverterArea *
        PRICES.missingInverter *
        literals.filter((each) => each & 1 && wires[each >> 1].role !== 'free').length;
    return options
      .map((option) => ({ option, cost: hope(option) }))
      .sort((a, b) => a.cost - b.cost)
      .slice(0, SUPPORTS.options)
      .map(({ option }) => option);
  }
}

/** What drives a wire to a value: on where it must go there, and off wherever it is heading for the other. */
export function stackFunction({ values }: Behaviour, wire: number, next: Uint8Array, to: number): Uint8Array {
  return next.map((heading, state) => (heading !== to ? 0 : values[wire][state] === to ? FREE : 1));
}

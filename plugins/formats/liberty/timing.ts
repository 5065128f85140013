// The delay tables of a Liberty library, looked up at a load.
import type { Locator } from 'rubato-eda';
import { attribute, type Group, groupsOf } from './syntax.ts';

/** The load on a cell's output, and the transition time of its inputs. */
export interface OperatingPoint {
  readonly load: number;
  readonly slew: number;
}

const EDGES = ['cell_rise', 'cell_fall'];

/** Linear between the points of an axis, and beyond its ends. */
function interpolate(axis: readonly number[], at: number, valueAt: (index: number) => number): number {
  if (axis.length < 2) return valueAt(0);
  let low = 0;
  while (low < axis.length - 2 && axis[low + 1] < at) low++;
  return valueAt(low) + ((valueAt(low + 1) - valueAt(low)) * (at - axis[low])) / (axis[low + 1] - axis[low]);
}

export class Tables {
  private readonly templates: ReadonlyMap<string, Group>;
  private readonly locator: Locator;

  constructor(library: Group, locator: Locator) {
    this.templates = new Map(groupsOf(library, 'lu_table_template').map((group) => [group.args[0], group]));
    this.locator = locator;
  }

  private lookUp(table: Group, { load, slew }: OperatingPoint): number {
    const template = this.templates.get(table.args[0]);
    const numbers = (name: string): number[] =>
      ((table.attributes.get(name) ?? template?.attributes.get(name))?.values.join().match(/[^\s,]+/g) ?? []).map(
        Number,
      );
    const [rows, columns, values] = ['index_1', 'index_2', 'values'].map(numbers);
    const point = (axis: number): number => {
      const quantity = attribute(template, `variable_${axis}`) ?? '';
      if (/capacitance|_cap$/i.test(quantity)) return load;
      if (/transition/i.test(quantity) || (axis === 1 ? rows : columns).length < 2) return slew;
      const message = `no template says whether index_${axis} of ${table.type} is a load or a transition time`;
      throw this.locator.error(table.at, 'library.invalid', message);
    };
    const width = Math.max(1, columns.length);
    const value = interpolate(rows, point(1), (row) =>
      interpolate(columns, point(2), (column) => values[row * width + column]),
    );
    if (Number.isFinite(value) && values.length === Math.max(1, rows.length) * width) return Math.max(0, value);
    throw this.locator.error(table.at, 'library.invalid', `the values of ${table.type} do not fit its indices`);
  }

  /** The figures of one timing arc, from tables of the given type or else from the linear model. */
  private figuresOfArc(arc: Group, type: string, point: OperatingPoint): number[] {
    const edge = type.includes('rise') ? 'rise' : 'fall';
    const tables = groupsOf(arc, type);
    const intrinsic = type.startsWith('cell') ? attribute(arc, `intrinsic_${edge}`) : undefined;
    if (tables.length > 0 || intrinsic === undefined) return tables.map((table) => this.lookUp(table, point));
    return [Number(intrinsic) + point.load * Number(attribute(arc, `${edge}_resistance`) ?? 0)];
  }

  /** The figure of each timing arc into a pin. */
  figures(pin: Group, type: string, point: OperatingPoint): number[] {
    return groupsOf(pin, 'timing').flatMap((arc) => this.figuresOfArc(arc, type, point));
  }

  /**
   * The delays from the nets that a pin's function reads to one edge of the pin; none if some input has no timed path.
   * An arc may start at another output or at an inner pin, whose own delay then comes first.
   */
  delays(cell: Group, pin: Group, type: string, point: OperatingPoint, reads: readonly string[]): number[] {
    const pins = new Map(groupsOf(cell, 'pin').flatMap((group) => group.args.map((name) => [name, group] as const)));
    const isInput = (name: string): boolean => attribute(pins.get(name), 'direction') === 'input';
    const timed = new Set<string>();
    const pathsTo = (end: Group, types: readonly string[], onPath: readonly Group[]): number[] =>
      groupsOf(end, 'timing').flatMap((arc) => {
        const own = types.flatMap((each) => this.figuresOfArc(arc, each, point));
        // An arc that names no pin stands for all.
        const starts = attribute(arc, 'related_pin')?.match(/\S+/g) ?? reads;
        return starts.flatMap((name) => {
          timed.add(name);
          const start = pins.get(name);
          if (!start || isInput(name) || reads.includes(name)) return own;
          const before = onPath.includes(start) ? [] : pathsTo(start, EDGES, [...onPath, start]);
          return before.length > 0
            ? own.flatMap((time) => [Math.min(...before) + time, Math.max(...before) + time])
            : own;
        });
      });
    const all = pathsTo(pin, [type], [pin]);
    return reads.filter(isInput).every((name) => timed.has(name)) ? all : [];
  }

  /** An inverter that drives some of its own kind, and is driven by one that does the same. */
  operatingPoint(input: Group | undefined, output: Group | undefined, fanout: number): OperatingPoint {
    let point = { load: fanout * Number(attribute(input, 'capacitance') ?? 0), slew: 0 };
    for (let round = 0; output && round < 8; round++) {
      const slews = ['rise_transition', 'fall_transition'].flatMap((type) => this.figures(output, type, point));
      point = { ...point, slew: slews.reduce((sum, each) => sum + each / slews.length, 0) };
    }
    return point;
  }
}

import type { Locator } from 'rubato-eda';
import { attribute, type Group, groupsOf } from './liberty-syntax.ts';

/** The load on a cell's output, and the transition time of its inputs. */
export interface OperatingPoint {
  readonly load: number;
  readonly slew: number;
}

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

  /** The figure of each timing arc into a pin, from tables of the given type or else from the linear model. */
  figures(pin: Group, type: string, point: OperatingPoint): number[] {
    const edge = type.includes('rise') ? 'rise' : 'fall';
    return groupsOf(pin, 'timing').flatMap((arc) => {
      const tables = groupsOf(arc, type);
      const intrinsic = type.startsWith('cell') ? attribute(arc, `intrinsic_${edge}`) : undefined;
      if (tables.length > 0 || intrinsic === undefined) return tables.map((table) => this.lookUp(table, point));
      return [Number(intrinsic) + point.load * Number(attribute(arc, `${edge}_resistance`) ?? 0)];
    });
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

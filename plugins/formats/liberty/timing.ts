// The capacitances, limits and timing tables of a Liberty cell, in ns and pF whatever the library's units are.
import type { Bounds, Edge, Electrical, LookupTable, PinLoad, TimingArc, WireLoad } from 'rubato-eda/model';
import type { Sources } from './sources.ts';
import { attribute, type Group, groupsOf } from './syntax.ts';
import type { Units } from './units.ts';

const EDGES: readonly Edge[] = ['rise', 'fall'];
const CHECKS = /^(setup|hold|recovery|removal|non_seq|min_pulse_width|nochange)/;

const other = (edge: Edge): Edge => (edge === 'rise' ? 'fall' : 'rise');

/** The edges of an arc's related pin that can cause an edge of its own pin. */
function causesOf(arc: Group, edge: Edge): readonly Edge[] {
  const type = attribute(arc, 'timing_type');
  if (type === 'rising_edge') return ['rise'];
  if (type === 'falling_edge') return ['fall'];
  const sense = attribute(arc, 'timing_sense');
  if (sense === 'positive_unate') return [edge];
  return sense === 'negative_unate' ? [other(edge)] : EDGES;
}

type Quantity = 'slew' | 'load' | 'other';

export class ElectricalReader {
  private readonly library: Group;
  private readonly units: Units;
  private readonly sources: Sources;
  private readonly templates: ReadonlyMap<string, Group>;

  constructor(library: Group, units: Units, sources: Sources) {
    this.library = library;
    this.units = units;
    this.sources = sources;
    this.templates = new Map(groupsOf(library, 'lu_table_template').map((group) => [group.args[0], group]));
  }

  read(cell: Group): Electrical {
    const pins = groupsOf(cell, 'pin').flatMap((group) => group.args.map((name) => ({ name, group })));
    const inputs = pins.filter(({ group }) => attribute(group, 'direction') === 'input').map(({ name }) => name);
    const timings = pins.flatMap(({ name, group }) => groupsOf(group, 'timing').map((arc) => ({ name, arc })));
    const hasChecks = timings.some(({ arc }) => CHECKS.test(attribute(arc, 'timing_type') ?? ''));
    return {
      pins: pins.map(({ name, group }) => this.pinLoad(name, group)),
      arcs: timings.flatMap(({ name, arc }) => this.arcsOf(arc, name, inputs)),
      ...(hasChecks && { hasChecks }),
    };
  }

  /** The model that timing tools take for a net whose wire they do not know. */
  defaultWireLoad(): WireLoad | undefined {
    const name = attribute(this.library, 'default_wire_load');
    const model = groupsOf(this.library, 'wire_load').find(({ args }) => args[0] === name);
    if (!model) return undefined;
    const perLength = (this.numbersOf(model, 'capacitance')[0] ?? 0) * this.units.picofarads;
    const points = (model.lengths ?? []).map(
      ([fanout, length]) => [Number(fanout), Number(length) * perLength] as const,
    );
    if (!points.flat().every(Number.isFinite))
      throw this.sources.error(model.at, 'library.invalid', 'fanout_length must be numbers');
    return {
      points: points.sort(([a], [b]) => a - b),
      slope: (this.numbersOf(model, 'slope')[0] ?? 0) * perLength,
      ...this.slewMeasure(),
    };
  }

  /** As for a rising edge. Liberty's defaults are 20% and 80%. */
  private slewMeasure(): Pick<WireLoad, 'slewThresholds' | 'slewDerate'> {
    const [lower = 20] = this.numbersOf(this.library, 'slew_lower_threshold_pct_rise');
    const [upper = 80] = this.numbersOf(this.library, 'slew_upper_threshold_pct_rise');
    const [slewDerate = 1] = this.numbersOf(this.library, 'slew_derate_from_library');
    if (lower >= 0 && lower < upper && upper <= 100 && slewDerate > 0)
      return { slewThresholds: [lower / 100, upper / 100], slewDerate };
    const message = 'the thresholds of a slew must rise within 0 to 100, and its derating must be positive';
    throw this.sources.error(this.library.at, 'library.invalid', message);
  }

  private numbersOf(group: Group | undefined, name: string): number[] {
    const found = group?.attributes.get(name);
    const numbers = (found?.values.join().match(/[^\s,]+/g) ?? []).map(Number);
    if (numbers.every(Number.isFinite)) return numbers;
    throw this.sources.error(found?.at ?? 0, 'library.invalid', `${name} must be numbers`);
  }

  private pinLoad(pin: string, group: Group): PinLoad {
    const { picofarads, nanoseconds } = this.units;
    const own = (name: string): number[] => this.numbersOf(group, name);
    const [fallback = 0] = this.numbersOf(this.library, `default_${attribute(group, 'direction')}_pin_cap`);
    const stated = [...own('rise_capacitance'), ...own('fall_capacitance')];
    const [typical = stated.length > 0 ? Math.max(...stated) : fallback] = own('capacitance');
    const during = (edge: Edge): Bounds => {
      const given = [own(`${edge}_capacitance_range`), own(`${edge}_capacitance`)].find(({ length }) => length > 0) ?? [
        typical,
      ];
      return [Math.min(...given) * picofarads, Math.max(...given) * picofarads];
    };
    const limit = (name: string): number | undefined =>
      own(name)[0] ?? this.numbersOf(this.library, `default_${name}`)[0];
    const maxSlew = limit('max_transition');
    const maxLoad = attribute(group, 'direction') === 'output' ? limit('max_capacitance') : undefined;
    return {
      pin,
      typical: typical * picofarads,
      rise: during('rise'),
      fall: during('fall'),
      ...(maxSlew !== undefined && { maxSlew: maxSlew * nanoseconds }),
      ...(maxLoad !== undefined && { maxLoad: maxLoad * picofarads }),
    };
  }

  private arcsOf(arc: Group, to: string, inputs: readonly string[]): TimingArc[] {
    // An arc that names no pin stands for all.
    const starts = attribute(arc, 'related_pin')?.match(/\S+/g) ?? inputs;
    return EDGES.flatMap((edge) => {
      const delays = groupsOf(arc, `cell_${edge}`).flatMap((table) => this.tablesOf(table));
      const slews = groupsOf(arc, `${edge}_transition`).flatMap((table) => this.tablesOf(table));
      const tables = delays.length > 0 ? delays : this.linearModel(arc, edge);
      const count = tables.length > 0 ? Math.max(tables.length, slews.length) : 0;
      const pairs = Array.from({ length: count }, (_, at) => ({
        delay: tables[at % tables.length],
        ...(slews.length > 0 && { slew: slews[at % slews.length] }),
      }));
      return starts.flatMap((from) => pairs.map((pair) => ({ from, causes: causesOf(arc, edge), to, edge, ...pair })));
    });
  }

  /** The older model, an intrinsic delay and a resistance, as a table of two points. */
  private linearModel(arc: Group, edge: Edge): LookupTable[] {
    const { nanoseconds, picofarads } = this.units;
    const [intrinsic] = this.numbersOf(arc, `intrinsic_${edge}`);
    const [resistance = 0] = this.numbersOf(arc, `${edge}_resistance`);
    if (intrinsic === undefined) return [];
    return [
      {
        slews: [],
        loads: [0, picofarads],
        values: [intrinsic, intrinsic + resistance].map((time) => time * nanoseconds),
      },
    ];
  }

  private quantityOf(table: Group, template: Group | undefined, axis: number, points: number): Quantity {
    const variable = attribute(template, `variable_${axis}`) ?? '';
    if (/^related_out/i.test(variable)) return 'other';
    if (/capacitance|_cap$/i.test(variable)) return 'load';
    if (/transition/i.test(variable)) return 'slew';
    if (points < 2) return 'other';
    const message = `no template says whether index_${axis} of ${table.type} is a load or a transition time`;
    throw this.sources.error(table.at, 'library.invalid', message);
  }

  /** One table over slew and load. If it also depends on another output's load, one for each such load. */
  private tablesOf(table: Group): LookupTable[] {
    const { nanoseconds, picofarads } = this.units;
    const template = this.templates.get(table.args[0]);
    const axes = [1, 2, 3].map((axis) => {
      const name = `index_${axis}`;
      const points = this.numbersOf(table.attributes.has(name) ? table : template, name);
      return {
        points,
        size: Math.max(1, points.length),
        quantity: this.quantityOf(table, template, axis, points.length),
      };
    });
    const values = this.numbersOf(table, 'values');
    const ascends = ({ points }: (typeof axes)[number]): boolean =>
      points.every((point, at) => at === 0 || points[at - 1] < point);
    const repeats = (quantity: Quantity): boolean => axes.filter((axis) => axis.quantity === quantity).length > 1;
    if (
      values.length !== axes[0].size * axes[1].size * axes[2].size ||
      !axes.every(ascends) ||
      repeats('slew') ||
      repeats('load')
    )
      throw this.sources.error(table.at, 'library.invalid', `the values of ${table.type} do not fit its indices`);

    /** Where in the values each point of one quantity lies, while the other quantities stay at their first. */
    const offsetsOf = (quantity: Quantity): number[] => {
      let offsets = [0];
      for (const axis of axes) {
        const steps = axis.quantity === quantity ? [...Array(axis.size).keys()] : [0];
        offsets = offsets.flatMap((offset) => steps.map((step) => offset * axis.size + step));
      }
      return offsets;
    };
    const rows = offsetsOf('slew');
    const columns = offsetsOf('load');
    const pointsOf = (quantity: Quantity): number[] => axes.find((axis) => axis.quantity === quantity)?.points ?? [];
    return offsetsOf('other').map((slice) => ({
      slews: pointsOf('slew').map((time) => time * nanoseconds),
      loads: pointsOf('load').map((load) => load * picofarads),
      values: rows.flatMap((row) => columns.map((column) => values[slice + row + column] * nanoseconds)),
    }));
  }
}

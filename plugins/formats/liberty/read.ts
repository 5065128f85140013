// Reads the cells of a Liberty library. A cell that cannot be read or modelled is left out and listed, and costs no other.
import {
  atOneLoad,
  completeCell,
  InputError,
  type LibraryFormat,
  type LibraryTiming,
  type ReadLibrary,
  type SourceFile,
  splitFileName,
} from 'rubato-eda';
import { type Cell, type Library, UNBOUNDED } from 'rubato-eda/model';
import { outputFunctions, pinsOf } from './functions.ts';
import { readOnce } from './recent.ts';
import { findIncludes, type Includes, Sources } from './sources.ts';
import { Unmodelled } from './states.ts';
import { attribute, type Group, groupsOf, keywordOf, parseLiberty } from './syntax.ts';
import { ElectricalReader } from './timing.ts';
import { readUnits } from './units.ts';

/** The specification's unit is 10 ps, unless `library.scale` says otherwise. */
const UNITS_PER_NANOSECOND = 100;

/** Cells for power domains, clocks and pads. Their functions look like logic, and they must not be used as such. */
const SPECIAL_KINDS = ['is_isolation_cell', 'is_level_shifter', 'is_clock_gating_cell', 'pad_cell', 'always_on'];

function isForLogic(group: Group, sources: Sources): boolean {
  const says = (name: string): boolean => keywordOf(group, name, ['true', 'false'], sources) === 'true';
  return !says('dont_use') && !SPECIAL_KINDS.some(says) && !group.attributes.has('clock_gating_integrated_cell');
}

function readCell(group: Group, electrical: ElectricalReader, sources: Sources): Cell {
  const [name = ''] = group.args;
  const functions = outputFunctions(group, sources);
  const outputs = pinsOf(group, 'output', sources).map((pin, index) => ({
    pin: pin.name,
    function: functions[index],
    rise: UNBOUNDED,
    fall: UNBOUNDED,
  }));
  const cell = completeCell({
    name,
    area: Number(attribute(group, 'area') ?? 0),
    inputs: pinsOf(group, 'input', sources).map((pin) => pin.name),
    outputs,
    ...(!isForLogic(group, sources) && { dontUse: true }),
  });
  if (typeof cell === 'string') throw sources.error(group.at, 'library.invalid', `cell ${name}: ${cell}`);
  return { ...cell, electrical: electrical.read(group) };
}

/** Mapping must not take a cell whose checks nothing makes, nor one whose area the library has merely left out. */
function withoutFalseBargains(cells: readonly Cell[]): Cell[] {
  const hasAreas = cells.some(({ area }) => area > 0);
  return cells.map((cell) =>
    cell.electrical?.hasChecks || (hasAreas && cell.area === 0 && cell.inputs.length > 0)
      ? { ...cell, dontUse: true }
      : cell,
  );
}

/** Each cell has its tables, and its delay at one load. The stage `library` refines that once it has every file. */
export function readLiberty(
  source: SourceFile,
  { scale, spread, fanout }: LibraryTiming,
  includes: Includes = new Map(),
): ReadLibrary {
  const sources = new Sources();
  const root = parseLiberty(source, includes, sources);
  const units = readUnits(root, sources);
  const electrical = new ElectricalReader(root, units, sources);
  const cells = new Map<string, Cell>();
  const omitted: NonNullable<Library['omitted']>[number][] = [];
  const passive: NonNullable<Library['passive']>[number][] = [];
  const errors: InputError[] = [];
  for (const group of groupsOf(root, 'cell')) {
    const [name = ''] = group.args;
    if (cells.has(name)) throw sources.error(group.at, 'library.invalid', `cell ${name}: it is defined twice`);
    try {
      const drives = groupsOf(group, 'pin').some((pin) =>
        /^(output|inout)$/i.test(attribute(pin, 'direction') ?? 'output'),
      );
      const hasBus = group.groups.some(({ type }) => type === 'bus' || type === 'bundle');
      if (!drives && !hasBus) passive.push({ name, pins: electrical.read(group).pins });
      cells.set(name, readCell(group, electrical, sources));
    } catch (error) {
      if (!(error instanceof Unmodelled || error instanceof InputError)) throw error;
      if (error instanceof InputError) errors.push(error);
      omitted.push({ name, reason: error.message });
    }
  }
  if (cells.size === 0 && errors.length > 0) throw errors[0];
  const warnings = errors.map(({ diagnostic }) => ({
    ...diagnostic,
    severity: 'warning' as const,
    message: `${diagnostic.message}; the cell is left out`,
  }));
  const powerPins = groupsOf(root, 'cell').flatMap((cell) => groupsOf(cell, 'pg_pin').flatMap(({ args }) => args));
  const nanoseconds = scale === undefined ? 1 / UNITS_PER_NANOSECOND : units.nanoseconds / scale;
  const library: Library = {
    name: root.args[0] ?? splitFileName(source.name).stem,
    cells: atOneLoad(withoutFalseBargains([...cells.values()]), { nanoseconds, spread, fanout }),
    omitted,
    passive,
    powerPins: [...new Set(powerPins)],
    nanoseconds,
    fileUnits: units,
    wireLoad: electrical.defaultWireLoad(),
  };
  return { library, diagnostics: [...sources.diagnostics, ...warnings] };
}

export const libertyFormat: LibraryFormat = {
  async read(source, timing, include) {
    const includes = await findIncludes(source, include);
    const read = (): ReadLibrary => readLiberty(source, timing, includes);
    return includes.get(source)?.size ? read() : readOnce(source, timing, read);
  },
};

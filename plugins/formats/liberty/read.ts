// Reads a Liberty library into cells, and leaves out those that the timed model cannot express.
import {
  completeCell,
  type LibraryTiming,
  Locator,
  type ReadLibrary,
  roundOutwards,
  type SourceFile,
  spreadDelays,
} from 'rubato-eda';
import { type Cell, type Formula, support } from 'rubato-eda/model';
import { outputFunctions, pinsOf } from './functions.ts';
import { Unmodelled } from './states.ts';
import { attribute, type Group, groupsOf, keywordOf, parseLiberty } from './syntax.ts';
import { Tables } from './timing.ts';

const NANOSECONDS = new Map([
  ['ps', 1e-3],
  ['ns', 1],
  ['us', 1e3],
  ['fs', 1e-6],
]);

/** The library's unit of time. Its length is NaN if the text names none. */
function timeUnit(library: Group): { nanoseconds: number; text: string; at: number } {
  const { values: [text = ''] = ['1ns'], at = 0 } = library.attributes.get('time_unit') ?? {};
  const [, count, unit = ''] = /^\s*([\d.]*)\s*([a-z]+)\s*$/.exec(text.toLowerCase()) ?? [];
  return { nanoseconds: Number(count || 1) * (NANOSECONDS.get(unit) ?? Number.NaN), text, at };
}

/** How many units of 10 ps the library's unit of time has. */
function defaultScale(library: Group, locator: Locator): number {
  const { nanoseconds, text, at } = timeUnit(library);
  if (nanoseconds > 0) return 100 * nanoseconds;
  throw locator.error(at, 'library.invalid', `the time unit "${text}" is unknown`, 'Write it like "1ns" or "10ps".');
}

export function readLiberty(source: SourceFile, timing: LibraryTiming): ReadLibrary {
  const locator = new Locator(source);
  const library = parseLiberty(locator);
  const { scale = defaultScale(library, locator), spread = 0.3, fanout = 4 } = timing;
  const omitted: { name: string; reason: string }[] = [];
  const drafts = groupsOf(library, 'cell').flatMap((group) => {
    try {
      return [{ group, area: Number(attribute(group, 'area') ?? 0), functions: outputFunctions(group, locator) }];
    } catch (error) {
      if (!(error instanceof Unmodelled)) throw error;
      omitted.push({ name: group.args[0] ?? '', reason: error.message });
      return [];
    }
  });
  const inverts = ([first, second]: Formula[]): boolean => !second && first.op === 'not' && first.arg.op === 'var';
  const [smallest] = drafts.toSorted(
    (a, b) => Number(inverts(b.functions)) - Number(inverts(a.functions)) || a.area - b.area,
  );
  const tables = new Tables(library, locator);
  const [input, output] = (['input', 'output'] as const).map(
    (direction) => smallest && pinsOf(smallest.group, direction, locator)[0]?.group,
  );
  const point = tables.operatingPoint(input, output, fanout);
  const cells = new Map<string, Cell>();
  for (const { group, area, functions } of drafts) {
    const [name = ''] = group.args;
    const outputs = pinsOf(group, 'output', locator).map((pin, index) => {
      const [rise, fall] = ['cell_rise', 'cell_fall'].map((type) =>
        roundOutwards(
          spreadDelays(tables.delays(group, pin.group, type, point, support(functions[index])), scale, spread),
        ),
      );
      return { pin: pin.name, function: functions[index], rise, fall };
    });
    const dontUse = keywordOf(group, 'dont_use', ['true', 'false'], locator) === 'true';
    const cell = cells.has(name)
      ? 'it is defined twice'
      : completeCell({
          name,
          area,
          inputs: pinsOf(group, 'input', locator).map((pin) => pin.name),
          outputs,
          ...(dontUse && { dontUse }),
        });
    if (typeof cell === 'string') throw locator.error(group.at, 'library.invalid', `cell ${name}: ${cell}`);
    cells.set(name, cell);
  }
  const message = `delays are taken at a load of ${point.load.toPrecision(3)} and an input transition of ${point.slew.toPrecision(3)}, in the library's units, ±${Math.round(100 * spread)}%`;
  const { diagnostics } = locator;
  if (point.load > 0) diagnostics.push({ severity: 'info', code: 'library.delays', message });
  const name = library.args[0] ?? locator.stem;
  const nanoseconds = timeUnit(library).nanoseconds / scale || undefined;
  return { library: { name, cells: [...cells.values()], omitted, nanoseconds }, diagnostics };
}

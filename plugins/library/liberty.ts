import { type LibraryTiming, Locator, type ReadLibrary, type SourceFile } from 'rubato-eda';
import {
  and,
  type Cell,
  choose,
  constant,
  type Formula,
  FormulaError,
  not,
  parseFormula,
  simplify,
  substitute,
  support,
  variable,
} from 'rubato-eda/model';
import { completeCell, MOST_PINS, roundOutwards, spreadDelays } from './cell.ts';
import { attribute, type Group, groupsOf, parseLiberty } from './liberty-syntax.ts';
import { Tables } from './liberty-timing.ts';

const SYNTAX = {
  not: '!',
  postfixNot: "'",
  and: '*&',
  or: '+|',
  implicitAnd: true,
  tightXor: true,
  word: /[^\s!'*&+|^()]+/y,
};
const NANOSECONDS = new Map([
  ['ps', 1e-3],
  ['ns', 1],
  ['us', 1e3],
  ['fs', 1e-6],
]);
const MOST_ROWS = 256;

/** Why a cell has no place in the timed model. */
class Unmodelled extends Error {}

function formulaOf(group: Group, name: string, locator: Locator): Formula | undefined {
  const found = group.attributes.get(name);
  try {
    return found && parseFormula(found.values[0] ?? '', SYNTAX);
  } catch (error) {
    throw error instanceof FormulaError
      ? locator.error(found?.at ?? 0, 'library.syntax', `${name}: ${error.message}`)
      : error;
  }
}

function latchState(latch: Group, locator: Locator): [string, Formula] {
  const [enable, data, clear, preset] = ['enable', 'data_in', 'clear', 'preset'].map(
    (name) => formulaOf(latch, name, locator) ?? constant(0),
  );
  const held = variable(latch.args[0]);
  const both = new Map([
    ['L', constant(0)],
    ['H', constant(1)],
    ['N', held],
  ]).get(attribute(latch, 'clear_preset_var1') ?? '');
  if (!both && clear.op !== 'const' && preset.op !== 'const')
    throw new Unmodelled('its state is unknown under clear and preset together');
  return [
    latch.args[0],
    choose(clear, choose(preset, both ?? constant(0)), choose(preset, constant(1), choose(enable, data, held))),
  ];
}

/** The next value of each node. The first row that matches and speaks of a node decides it. */
function tableStates(table: Group, locator: Locator): [string, Formula][] {
  const words = (text = ''): string[] => text.match(/\S+/g) ?? [];
  const [inputs, nodes] = [words(table.args[0]), words(table.args[1])];
  const texts = (attribute(table, 'table') ?? '').split(',').filter((row) => row.trim());
  if (texts.length > MOST_ROWS || inputs.length + nodes.length > MOST_PINS)
    throw new Unmodelled('its state table is too large');
  const rows = texts.flatMap((text) => {
    const row = words(text.replaceAll(':', ' '));
    if (row.length !== inputs.length + 2 * nodes.length)
      throw locator.error(table.at, 'library.invalid', `the row "${text.trim()}" does not fit its state table`);
    return row.some((entry) => entry.includes('/'))
      ? [0, 1].map((half) => row.map((entry) => entry.split('/')[half] ?? entry))
      : [row];
  });
  if (rows.flat().some((entry) => /[RF]/.test(entry))) throw new Unmodelled('edge-triggered');
  const matches = (row: string[]): Formula =>
    and(
      [...inputs, ...nodes].flatMap((name, at) =>
        row[at] === 'H' ? variable(name) : row[at] === 'L' ? not(variable(name)) : [],
      ),
    );
  return nodes.map((node, index) => {
    const next = rows.reduceRight((rest, row) => {
      const entry = row[inputs.length + nodes.length + index];
      if (entry === 'X') throw new Unmodelled('its state table has an unknown next state');
      return entry === '-'
        ? rest
        : choose(matches(row), entry === 'N' ? variable(node) : constant(entry === 'H' ? 1 : 0), rest);
    }, variable(node));
    return [node, next];
  });
}

interface Pin {
  readonly name: string;
  readonly group: Group;
}

const pinsOf = (cell: Group, direction: string): Pin[] =>
  groupsOf(cell, 'pin')
    .filter((group) => attribute(group, 'direction') === direction)
    .flatMap((group) => group.args.map((name) => ({ name, group })));

/** The function of each output pin, with the cell's state written as the pin that shows it. */
function outputFunctions(cell: Group, locator: Locator): Formula[] {
  const types = cell.groups.map(({ type }) => type);
  if (types.includes('ff') || types.includes('ff_bank')) throw new Unmodelled('edge-triggered');
  if (types.includes('bus') || types.includes('bundle') || pinsOf(cell, 'inout').length > 0)
    throw new Unmodelled('it has a bus or a two-way pin');
  const [latches, outputs] = [groupsOf(cell, 'latch'), pinsOf(cell, 'output')];
  if (outputs.length === 0) throw new Unmodelled('it has no output');
  const next = new Map([
    ...latches.map((latch) => latchState(latch, locator)),
    ...groupsOf(cell, 'statetable').flatMap((table) => tableStates(table, locator)),
  ]);
  const aliases = new Map([
    ...latches.map(({ args }) => [args[1], not(variable(args[0]))] as const),
    ...pinsOf(cell, 'internal').map(
      ({ name, group }) => [name, variable(attribute(group, 'internal_node') ?? name)] as const,
    ),
  ]);
  const functions = outputs.map(({ group }) => {
    if (group.attributes.has('three_state')) throw new Unmodelled('three-state');
    if (group.attributes.has('input_map')) throw new Unmodelled('it maps the inputs of its state table');
    const given = ['function', 'state_function', 'internal_node']
      .map((name) => formulaOf(group, name, locator))
      .find(Boolean);
    if (!given) throw new Unmodelled('an output has no function');
    return substitute(given, (name) => aliases.get(name));
  });
  const nodeOf = (formula: Formula): string | undefined =>
    [...next.keys()].find((node) => support(formula).includes(node));
  const shown = (formula: Formula, index: number): Formula =>
    formula.op === 'not' ? not(variable(outputs[index].name)) : variable(outputs[index].name);
  return functions.map((formula, index) => {
    const node = nodeOf(formula);
    if (node === undefined) return formula;
    if ((formula.op === 'not' ? formula.arg : formula).op !== 'var')
      throw new Unmodelled('it has a state that no pin shows');
    const ahead = substitute(formula, (name) => next.get(name));
    const overPins = substitute(ahead, (name) => {
      const at = name === node ? index : functions.findIndex((other) => nodeOf(other) === name);
      if (at < 0 && next.has(name)) throw new Unmodelled('it has a state that no pin shows');
      return next.has(name) ? shown(functions[at], at) : undefined;
    });
    return support(overPins).length > MOST_PINS ? overPins : simplify(overPins);
  });
}

export function readLiberty(source: SourceFile, timing: LibraryTiming): ReadLibrary {
  const locator = new Locator(source);
  const library = parseLiberty(locator);
  const [, count = '1', unit = 'ns'] = /^([\d.]+)\s*(\w+)$/.exec(attribute(library, 'time_unit') ?? '') ?? [];
  const {
    scale = 100 * Number(count) * (NANOSECONDS.get(unit.toLowerCase()) ?? Number.NaN),
    spread = 0.3,
    fanout = 4,
  } = timing;
  if (!(scale > 0))
    throw locator.error(library.attributes.get('time_unit')?.at ?? 0, 'library.invalid', 'the time unit is unknown');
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
  const [input, output] = ['input', 'output'].map(
    (direction) => smallest && pinsOf(smallest.group, direction)[0]?.group,
  );
  const point = tables.operatingPoint(input, output, fanout);
  const cells = new Map<string, Cell>();
  for (const { group, area, functions } of drafts) {
    const [name = ''] = group.args;
    const outputs = pinsOf(group, 'output').map((pin, index) => {
      const [rise, fall] = ['cell_rise', 'cell_fall'].map((type) =>
        roundOutwards(spreadDelays(tables.figures(pin.group, type, point), scale, spread)),
      );
      return { pin: pin.name, function: functions[index], rise, fall };
    });
    const dontUse = attribute(group, 'dont_use')?.toLowerCase() === 'true';
    const cell = cells.has(name)
      ? 'it is defined twice'
      : completeCell({
          name,
          area,
          inputs: pinsOf(group, 'input').map((pin) => pin.name),
          outputs,
          ...(dontUse && { dontUse }),
        });
    if (typeof cell === 'string') throw locator.error(group.at, 'library.invalid', `cell ${name}: ${cell}`);
    cells.set(name, cell);
  }
  const message = `delays are taken at a load of ${point.load.toPrecision(3)} and an input transition of ${point.slew.toPrecision(3)}, in the library's units, ±${Math.round(100 * spread)}%`;
  const diagnostics = point.load > 0 ? [{ severity: 'info', code: 'library.delays', message } as const] : [];
  return { library: { name: library.args[0] ?? locator.stem, cells: [...cells.values()], omitted }, diagnostics };
}

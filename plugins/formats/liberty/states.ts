// The next value of each state of a Liberty cell, over its pins and its present states.
import { MOST_CELL_PINS } from 'rubato-eda';
import { and, choose, constant, type Formula, not, or, simplify, support, variable } from 'rubato-eda/model';
import type { Sources } from './sources.ts';
import { attribute, formulaOf, type Group, keywordOf } from './syntax.ts';

/** Why a cell has no place in the timed model. */
export class Unmodelled extends Error {}

/** A state that cannot be modelled harms only a cell whose outputs read it. */
type NextState = readonly [node: string, next: Formula | Unmodelled];

/** Each row deepens the formula by a level. */
const MOST_ROWS = 256;
const LEVELS = ['L', 'H', '-', 'L/H', 'H/L'];
/** What may stand in each part of a row: the inputs, the present states and the next ones. */
const ENTRIES = [[...LEVELS, 'R', 'F', '~R', '~F'], LEVELS, [...LEVELS, 'N', 'X']];

function isNever(formula: Formula): boolean {
  const simple = support(formula).length > MOST_CELL_PINS ? formula : simplify(formula);
  return simple.op === 'const' && !simple.value;
}

/**
 * The two variables of a latch. The second is the `complement` of the first, unless clear and preset together
 * give it a value of its own: then it is a second state.
 */
export function latchStates(
  latch: Group,
  sources: Sources,
): { next: NextState[]; complement?: readonly [string, Formula] } {
  const has = (name: string): boolean => latch.attributes.has(name);
  const known = [
    'enable',
    'data_in',
    'clear',
    'preset',
    'clear_preset_var1',
    'clear_preset_var2',
    'power_down_function',
  ];
  if (has('enable_also')) throw new Unmodelled('it is a master-slave latch');
  const unknown = [...latch.attributes.keys()].find((name) => !known.includes(name));
  if (unknown) throw new Unmodelled(`its latch has the unknown attribute ${unknown}`);
  if (has('enable') !== has('data_in')) throw new Unmodelled('its latch has only one of enable and data_in');
  const [enable, data, clear, preset] = ['enable', 'data_in', 'clear', 'preset'].map(
    (name) => formulaOf(latch, name, sources) ?? constant(0),
  );
  const overlap = !isNever(and([clear, preset]));
  const [first, second] = latch.args;
  const [var1 = 'x', var2 = 'x'] = ['clear_preset_var1', 'clear_preset_var2'].map((name) =>
    overlap ? keywordOf(latch, name, ['l', 'h', 'n', 't', 'x'], sources) : 'n',
  );
  const stateOf = (node: string, set: Formula, reset: Formula, loaded: Formula, both: string): NextState => {
    if (both === 'x' || both === 't')
      return [node, new Unmodelled('its state is unknown under clear and preset together')];
    const held = variable(node);
    const underBoth = both === 'n' ? held : constant(both === 'h' ? 1 : 0);
    return [node, choose(reset, choose(set, underBoth), choose(set, constant(1), choose(enable, loaded, held)))];
  };
  const state = stateOf(first, preset, clear, data, var1);
  if (['lh', 'hl', 'nn'].includes(var1 + var2)) return { next: [state], complement: [second, not(variable(first))] };
  return { next: [state, stateOf(second, clear, preset, not(data), var2)] };
}

const words = (text = ''): string[] => text.match(/\S+/g) ?? [];

/** The rows of a state table, with one that has `L/H` as the two that it stands for. */
function readRows(table: Group, widths: readonly number[], sources: Sources): string[][] {
  const texts = (attribute(table, 'table') ?? '').split(',').filter((row) => row.trim());
  if (texts.length > MOST_ROWS) throw new Unmodelled('its state table is too large');
  return texts.flatMap((text) => {
    const invalid = (problem: string) =>
      sources.error(table.at, 'library.invalid', `the row "${words(text).join(' ')}" ${problem}`);
    const parts = text.toUpperCase().split(':').map(words);
    if (parts.map(({ length }) => length).join() !== widths.join()) throw invalid('does not fit its state table');
    const [stray] = parts.flatMap((part, at) => part.filter((entry) => !ENTRIES[at].includes(entry)));
    if (stray) throw invalid(`has "${stray}", which means nothing there`);
    const row = parts.flat();
    return row.some((entry) => entry.includes('/'))
      ? [0, 1].map((half) => row.map((entry) => entry.split('/')[half] ?? entry))
      : [row];
  });
}

/** The first row that matches and speaks of a node decides it. The table is `complete` if there always is one. */
export function tableStates(table: Group, sources: Sources): { next: NextState[]; complete: boolean; at: number } {
  const inputs = words(table.args[0]);
  const nodes = words(table.args[1]);
  if (inputs.length + nodes.length > MOST_CELL_PINS) throw new Unmodelled('its state table is too large');
  const rows = readRows(table, [inputs.length, nodes.length, nodes.length], sources);
  if (rows.flat().some((entry) => /[RF]/.test(entry))) throw new Unmodelled('edge-triggered');
  const matches = (row: string[]): Formula =>
    and(
      [...inputs, ...nodes].flatMap((name, at) =>
        row[at] === 'H' ? variable(name) : row[at] === 'L' ? not(variable(name)) : [],
      ),
    );
  const columns = nodes.map((_, index) =>
    rows
      .map((row) => ({ when: matches(row), entry: row[inputs.length + nodes.length + index] }))
      .filter(({ entry }) => entry !== '-'),
  );
  if (columns.flat().some(({ entry }) => entry === 'X'))
    throw new Unmodelled('its state table has an unknown next state');
  const next = nodes.map((node, index): NextState => {
    const nextOf = (entry: string): Formula => (entry === 'N' ? variable(node) : constant(entry === 'H' ? 1 : 0));
    return [
      node,
      columns[index].reduceRight((rest, { when, entry }) => choose(when, nextOf(entry), rest), variable(node)),
    ];
  });
  const complete = columns.every((column) => isNever(not(or(column.map(({ when }) => when)))));
  return { next, complete, at: table.at };
}

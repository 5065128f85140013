// What the outputs of a Liberty cell compute, from its functions, latches and state tables.
import { MOST_CELL_PINS } from 'rubato-eda';
import { type Formula, not, simplify, substitute, support, variable } from 'rubato-eda/model';
import type { Sources } from './sources.ts';
import { latchStates, tableStates, Unmodelled } from './states.ts';
import { attribute, formulaOf, type Group, groupsOf, keywordOf } from './syntax.ts';

export interface Pin {
  readonly name: string;
  readonly group: Group;
}

const DIRECTIONS = ['input', 'output', 'inout', 'internal'] as const;

/** Attributes of a pin that change what it computes, in ways that the timed model lacks. */
const UNMODELLED_PINS = {
  three_state: 'three-state',
  input_map: 'it maps the inputs of its state table',
  x_function: 'an output is unknown for some inputs',
};

export function pinsOf(cell: Group, direction: (typeof DIRECTIONS)[number], sources: Sources): Pin[] {
  return groupsOf(cell, 'pin')
    .filter((group) => keywordOf(group, 'direction', DIRECTIONS, sources) === direction)
    .flatMap((group) => group.args.map((name) => ({ name, group })));
}

function refuseUnmodelled(cell: Group, sources: Sources): void {
  const has = (...types: string[]): boolean => cell.groups.some(({ type }) => types.includes(type));
  if (has('ff', 'ff_bank')) throw new Unmodelled('edge-triggered');
  if (has('bus', 'bundle', 'latch_bank') || pinsOf(cell, 'inout', sources).length > 0)
    throw new Unmodelled('it has a bus or a two-way pin');
  if (cell.attributes.has('contention_condition')) throw new Unmodelled('some of its inputs must never meet');
  const hasInputs = pinsOf(cell, 'input', sources).length > 0;
  for (const pin of groupsOf(cell, 'pin')) {
    for (const [name, reason] of Object.entries(UNMODELLED_PINS))
      if (pin.attributes.has(name)) throw new Unmodelled(reason);
    // Some libraries say this of their tie cells, which need only one way.
    if (hasInputs && /open_|resistive/i.test(attribute(pin, 'driver_type') ?? ''))
      throw new Unmodelled('it drives weakly or one way');
    if (pin.attributes.has('function') && !pin.attributes.has('direction'))
      throw sources.error(pin.at, 'library.invalid', `the pin ${pin.args[0]} has a function and no direction`);
  }
}

/** The function of each output pin, with the cell's state written as the pin that shows it. */
export function outputFunctions(cell: Group, sources: Sources): Formula[] {
  refuseUnmodelled(cell, sources);
  const outputs = pinsOf(cell, 'output', sources);
  if (outputs.length === 0) throw new Unmodelled('it has no output');
  const latches = groupsOf(cell, 'latch').map((latch) => latchStates(latch, sources));
  const tables = groupsOf(cell, 'statetable').map((table) => tableStates(table, sources));
  const next = new Map([...latches, ...tables].flatMap((states) => states.next));
  const aliases = new Map([
    ...pinsOf(cell, 'internal', sources).map(
      ({ name, group }) => [name, variable(attribute(group, 'internal_node') ?? name)] as const,
    ),
    ...latches.flatMap(({ complement }) => (complement ? [complement] : [])),
  ]);
  const resolved = (formula: Formula): Formula => substitute(formula, (name) => aliases.get(name));
  const functions = outputs.map(({ group }) => {
    const given = ['function', 'state_function', 'internal_node']
      .map((name) => formulaOf(group, name, sources))
      .find(Boolean);
    if (!given) throw new Unmodelled('an output has no function');
    return resolved(given);
  });
  const nodeOf = (formula: Formula): string | undefined =>
    [...next.keys()].find((node) => support(formula).includes(node));
  const shown = (formula: Formula, index: number): Formula =>
    formula.op === 'not' ? not(variable(outputs[index].name)) : variable(outputs[index].name);
  const overPins = functions.map((formula, index) => {
    const node = nodeOf(formula);
    if (node === undefined) return formula;
    if ((formula.op === 'not' ? formula.arg : formula).op !== 'var')
      throw new Unmodelled('it has a state that no pin shows');
    const ahead = substitute(formula, (name) => {
      const state = next.get(name);
      if (state instanceof Unmodelled) throw state;
      return state && resolved(state);
    });
    const whole = substitute(ahead, (name) => {
      const at = name === node ? index : functions.findIndex((other) => nodeOf(other) === name);
      if (at < 0 && next.has(name)) throw new Unmodelled('it has a state that no pin shows');
      return next.has(name) ? shown(functions[at], at) : undefined;
    });
    return support(whole).length > MOST_CELL_PINS ? whole : simplify(whole);
  });
  for (const { at } of tables.filter(({ complete }) => !complete)) {
    const message = `cell ${cell.args[0]}: its state table has no row for some values, and is taken to hold there`;
    sources.warn(at, 'library.incomplete', message, 'Add the rows, with N where the state holds.');
  }
  return overPins;
}

// The one list of all that a proof of a circuit takes for granted, beyond the specification's file and the library.
import { type Bounds, formatBounds, hullOf, isUnbounded, sameBounds } from '../model/bounds.ts';
import type { Constraints } from '../model/constraints.ts';
import { atCorner, cornersOf } from '../model/corners.ts';
import { type Formula, support } from '../model/formula.ts';
import type { Library } from '../model/library.ts';
import { kindOf, type Net, placeNeighbours, type Transition } from '../model/net.ts';
import { type Gate, type Netlist, nextValue } from '../model/netlist.ts';
import { conditionPremises, uncheckedCells } from './cell-premises.ts';
import { internalCauses } from './internal-causes.ts';
import { namesThatChangePaths } from './path-changes.ts';
import { believedResetPremises, powerUpPremises, releasePremises } from './start-premises.ts';

type Narrowed = Constraints['assumptions'][number];
type Premise = NonNullable<Constraints['premises']>[number];

/** A circuit as it was verified. */
export interface Proven {
  readonly spec: Net;
  readonly netlist: Netlist;
  readonly library?: Library;
  /** The same netlist, with the delays that the library gives its cells there. */
  readonly usual?: Netlist;
  readonly modules?: readonly Net[];
  /** The proof holds for any delays. */
  readonly untimed?: boolean;
  /** The flow asked that outputs keep to the bounds of the specification. */
  readonly outputBounds?: boolean;
}

function inWords([lower, upper]: Bounds): string {
  if (upper === Infinity) return `at least ${lower}`;
  return lower === 0 ? `at most ${upper}` : `${lower} to ${upper}`;
}

/** The assumption that a gate, one of its edges or an input transition keeps within these bounds. */
export function narrowedDelay(name: string, kind: Narrowed['kind'], delay: Bounds): Narrowed {
  const edge = { rise: '+', fall: '-', gate: '', input: '' }[kind];
  const statement =
    kind === 'input'
      ? `the environment takes ${inWords(delay)} for ${name}`
      : `the gate ${name}${edge} takes ${inWords(delay)}`;
  return { name, kind, delay, statement };
}

/** The edges of a gate that are said to take less than the whole of some range. */
function narrowedEdges(gate: Gate, whole: Pick<Gate, 'rise' | 'fall'>): Narrowed[] {
  const edges = (['rise', 'fall'] as const).filter(
    (edge) => gate[edge][0] > whole[edge][0] || gate[edge][1] < whole[edge][1],
  );
  if (edges.length === 2 && sameBounds(gate.rise, gate.fall)) return [narrowedDelay(gate.output, 'gate', gate.rise)];
  return edges.map((edge) => narrowedDelay(gate.output, edge, gate[edge]));
}

/** Where the gates that are cells are said to take less than the library gives them, at any corner. */
function narrowedCells({ netlist, usual = netlist }: Proven, isCell: (gate: Gate) => boolean): Narrowed[] {
  const found = cornersOf(usual).flatMap((corner) => {
    const given = atCorner(usual, corner).gates;
    return atCorner(netlist, corner).gates.flatMap((gate, at) => (isCell(gate) ? narrowedEdges(gate, given[at]) : []));
  });
  return firstOfEach(found, byStatement);
}

const isConstant = (gate: Gate): boolean => support(nextValue(gate, gate.output)).length === 0;

/** A plain connection, which stands for no part that anyone has to build. */
const isAlias = (gate: Gate): boolean =>
  gate.cell === undefined &&
  'function' in gate &&
  gate.function.op === 'var' &&
  (gate.instant === true || gate.rise[1] + gate.fall[1] === 0);

/** Whether a function needs some input in one polarity and some in the other, which no single plain gate gives. */
function mixesPolarities(gate: Gate): boolean {
  const seen = new Set<boolean>();
  const visit = (formula: Formula, inverted: boolean): void => {
    if (formula.op === 'var' && formula.name !== gate.output) seen.add(inverted);
    else if (formula.op === 'not') visit(formula.arg, !inverted);
    else if (formula.op === 'xor') seen.add(true).add(false);
    else if (formula.op === 'and' || formula.op === 'or') for (const arg of formula.args) visit(arg, inverted);
  };
  visit(nextValue(gate, gate.output), false);
  return seen.size === 2;
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    group.push(item);
    groups.set(keyOf(item), group);
  }
  return [...groups];
}

/** The delays that the flow gave to transitions which no gate of the circuit fires. */
function defaultDelays({ spec, netlist }: Proven): Premise[] {
  const assumed = new Set(netlist.environment.map(({ transition }) => transition));
  const driven = new Set(netlist.gates.map(({ output }) => output));
  const delaysOf = ({ rules }: Transition): Bounds[] =>
    rules.filter(({ defaulted, delay }) => defaulted && !isUnbounded(delay)).map(({ delay }) => delay);
  const defaulted = spec.transitions.filter(
    (each) => delaysOf(each).length > 0 && !assumed.has(each.name) && !driven.has(spec.signals[each.signal]?.name),
  );
  const alike = groupBy(defaulted, (each) => `${kindOf(spec, each)} ${formatBounds(hullOf(delaysOf(each)))}`);
  return alike.map(([, transitions]) => {
    const delay = hullOf(delaysOf(transitions[0]));
    const names = transitions.map(({ name }) => name);
    const kind = kindOf(spec, transitions[0]);
    const statement = `these ${kind} transitions take the default delay of ${inWords(delay)}: ${names.join(', ')}`;
    return { kind: 'default-delay', names, delay, statement };
  });
}

/** The verifier lets an input wait for a net inside the circuit, if the specification says so. No real environment can. */
function hiddenTriggers({ spec, netlist }: Proven): Premise[] {
  const { producers } = placeNeighbours(spec);
  const driven = new Set(netlist.gates.map(({ output }) => output));
  return spec.transitions.flatMap((transition): Premise[] => {
    const causes = kindOf(spec, transition) === 'input' ? internalCauses(spec, transition, producers) : [];
    const hidden = causes.map((signal) => spec.signals[signal].name).filter((name) => driven.has(name));
    const statement = `the input ${transition.name} comes only after the internal ${hidden.join(' and ')} has switched`;
    return hidden.length > 0 ? [{ kind: 'hidden-trigger', names: [transition.name, ...hidden], statement }] : [];
  });
}

function instantInverters(gates: readonly Gate[]): Premise[] {
  const instant = gates.filter((gate) => gate.instant).map(({ output }) => output);
  const mixed = gates.filter((gate) => gate.cell === undefined && !gate.mutex && !gate.wait && mixesPolarities(gate));
  const lists = [
    ['these gates have no delay', instant],
    ['the inverted inputs of these gates have no delay', mixed.map(({ output }) => output)],
  ] as const;
  return lists
    .filter(([, names]) => names.length > 0)
    .map(([claim, names]) => ({ kind: 'instant-inverter', names, statement: `${claim}: ${names.join(', ')}` }));
}

/** A cell is taken as one gate. That is least true of one that a net reaches by an inverting and a plain path. */
function changingPaths(gates: readonly Gate[], library: Library | undefined): Premise[] {
  const isCombinational = ({ cell }: Gate): boolean =>
    library?.cells.find(({ name }) => name === cell)?.kind === 'combinational';
  const found = gates.filter(
    (gate) => 'function' in gate && isCombinational(gate) && namesThatChangePaths(gate.function).length > 0,
  );
  const names = found.map(({ output }) => output);
  const statement = `these cells read a net in both polarities, and do not glitch when it switches: ${names.join(', ')}`;
  return names.length > 0 ? [{ kind: 'instant-inverter', names, statement }] : [];
}

/** The verifier lets a WAIT decide and answer in one step. */
function lateAnswers(gates: readonly Gate[]): Premise[] {
  const names = gates.filter(({ wait }) => wait).map(({ output }) => output);
  const statement = `the environment bears it if these WAITs answer just after the level that they sensed has gone: ${names.join(', ')}`;
  return names.length > 0 ? [{ kind: 'supplied-cell', names, statement }] : [];
}

/** The parts that are in no library: cells that it lacks, mutexes, and modules known only by their specifications. */
function suppliedParts(unlisted: readonly Gate[], modules: readonly Net[]): Premise[] {
  const named = unlisted.filter(({ cell, mutex, wait }) => cell !== undefined || mutex !== undefined || wait);
  const cells = groupBy(named, ({ cell, wait }) => {
    if (cell !== undefined) return `the cell ${cell}`;
    return wait ? 'a WAIT' : 'a mutex';
  });
  return [
    ...cells.map(([part, gates]): Premise => {
      const names = gates.map(({ output }) => output);
      const statement = `you supply ${part}, which the library lacks, as the netlist describes it: ${names.join(', ')}`;
      return { kind: 'supplied-cell', names, statement };
    }),
    ...modules.map(({ name }): Premise => {
      return { kind: 'supplied-cell', names: [name], statement: `you supply a module that meets ${name}` };
    }),
  ];
}

/** What the datapath of a bundled-data design must keep to, and the unit in which that counts. */
function bundling({ spec: { datapath }, netlist: { reset }, library, untimed }: Proven): Premise[] {
  if (!datapath) return [];
  const premises = datapath.requirements.map(
    ({ delay: name, atLeast, atMost, statement }): Premise => ({
      kind: 'bundling',
      names: [name],
      delay: [atLeast, atMost],
      statement,
    }),
  );
  if (reset) {
    const statement = `the reset ${reset.net} also holds each matched delay and each variable of the datapath at 0`;
    premises.push({ kind: 'initial-state', names: [reset.net], statement });
  }
  const { response } = datapath;
  if (response && !isUnbounded(response) && !untimed) {
    const statement = `the environment takes ${inWords(response)} to answer on a port with no bounds of its own`;
    premises.push({ kind: 'default-delay', names: [], delay: response, statement });
  }
  if (!library?.nanoseconds) return premises;
  const statement = `the datapath and the ports count time in the library's unit, ${library.nanoseconds} ns`;
  return [{ kind: 'bundling', names: [], statement }, ...premises];
}

function initialState({ reset, start, ties = [], guessed = [] }: Netlist): Premise[] {
  const premises = ties.map(
    ([port, value]): Premise => ({
      kind: 'initial-state',
      names: [port],
      statement: `the port ${port} is tied to ${value}`,
    }),
  );
  if (reset && start) {
    const held = `the reset ${reset.net} is held at ${reset.active}, with the inputs at their initial values, until every net has settled`;
    const then =
      start === 'settled' ? 'the inputs wait until its release has settled too' : 'time counts from its release';
    premises.push({ kind: 'initial-state', names: [reset.net], statement: `${held}, and ${then}` });
  }
  if (reset) {
    const statement = `the reset ${reset.net} has been released, and stays at ${1 - reset.active}`;
    premises.push({ kind: 'initial-state', names: [reset.net], statement });
  }
  if (guessed.length > 0) {
    const statement = `these nets, which nothing settles, start at 0: ${guessed.join(', ')}`;
    premises.push({ kind: 'initial-state', names: guessed, statement });
  }
  return premises;
}

/** With delays ignored, no bound on time can be checked, so the user is left to see to those that were asked for. */
function uncheckedBounds({ spec, outputBounds }: Proven): Premise[] {
  const isBounded = (transition: Transition): boolean =>
    transition.rules.some(
      ({ check, delay }) => !isUnbounded(delay) && (check || (outputBounds && kindOf(spec, transition) === 'output')),
    );
  const names = spec.transitions.filter(isBounded).map(({ name }) => name);
  const statement = `delays were ignored, so nothing has checked that these come within their bounds: ${names.join(', ')}`;
  return names.length > 0 ? [{ kind: 'unchecked-bound', names, statement }] : [];
}

const firstOfEach = <Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] =>
  groupBy(items, keyOf).map(([, [first]]) => first);

const byStatement = ({ statement }: { statement: string }): string => statement;

/**
 * All that a proof rests on. `known` is what is already established for this very circuit: the delays that a search
 * narrowed, or the list of an earlier proof.
 */
export function constraintsOf(proven: Proven, known?: Constraints): Constraints {
  const { netlist, modules = [], untimed } = proven;
  const parts = netlist.gates.filter((gate) => !isConstant(gate) && !isAlias(gate));
  const cells = new Set(proven.library?.cells.map(({ name }) => name));
  const isCell = ({ cell }: Gate): boolean => cell !== undefined && cells.has(cell);
  const timed = untimed ? [] : parts.filter(({ instant }) => !instant);
  const given = known?.assumptions ?? [];
  const isGiven = ({ name, kind }: Narrowed): boolean =>
    given.some((each) => each.name === name && (each.kind === kind || each.kind === 'gate'));
  const found = [
    ...(untimed ? [] : narrowedCells(proven, (gate) => isCell(gate) && !gate.instant && !isConstant(gate))),
    ...(untimed ? [] : netlist.environment).map(({ transition, delay }) => narrowedDelay(transition, 'input', delay)),
  ];
  const assumptions = [...given, ...found.filter((each) => !isGiven(each))];
  const ownDelays = timed
    .filter((gate) => !isCell(gate))
    .flatMap((gate) => narrowedEdges(gate, { rise: [0, Infinity], fall: [0, Infinity] }))
    .filter((each) => !isGiven(each));
  const delayAs =
    (kind: Premise['kind']) =>
    ({ name, delay, statement }: Narrowed): Premise => ({ kind, names: [name], delay, statement });
  const premises = [
    ...assumptions.map(delayAs('narrowed-delay')),
    ...(untimed ? [] : defaultDelays(proven)),
    ...(untimed ? [] : conditionPremises(netlist, proven.library)),
    ...uncheckedCells(netlist, proven.library),
    ...hiddenTriggers(proven),
    ...instantInverters(parts),
    ...changingPaths(parts, proven.library),
    ...lateAnswers(parts),
    ...suppliedParts(
      parts.filter((gate) => !isCell(gate)),
      modules,
    ),
    ...ownDelays.map(delayAs('gate-delay')),
    ...bundling(proven),
    ...(parts.some(isCell) ? powerUpPremises(proven.spec, netlist) : []),
    ...believedResetPremises(proven.spec, netlist),
    ...releasePremises(proven.spec, netlist),
    ...initialState(netlist),
    ...(untimed ? uncheckedBounds(proven) : []),
    ...(known?.premises ?? []),
  ];
  return { assumptions, races: known?.races ?? [], premises: firstOfEach(premises, byStatement) };
}

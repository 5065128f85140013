import type { GateDraft } from '../../contracts/formats.ts';
import { type Diagnostic, InputError } from '../../flow/diagnostic.ts';
import { type Behaviour, builtInCells, type Cell, formatFormula, type Library, namesRead } from '../../model/index.ts';
import { canBeWired } from './wirings.ts';

function describe(behaviour: Behaviour, spell?: (name: string) => string): string {
  if ('function' in behaviour) return formatFormula(behaviour.function, spell);
  return `set ${formatFormula(behaviour.set, spell)}, reset ${formatFormula(behaviour.reset, spell)}`;
}

function refusal({ origin }: GateDraft, message: string, hint?: string): InputError {
  return new InputError({ code: 'netlist.cell', message, ...(hint && { hint }), ...origin });
}

/** Refuses a gate that its cell cannot be. `pins` may leave some or all of the cell's pins open. */
function compare(gate: GateDraft, cell: Cell, pins: ReadonlyMap<string, string>): void {
  const candidates = cell.outputs.filter(({ pin }) => (pins.get(pin) ?? gate.output) === gate.output);
  const stated = describe(gate);
  // Most gates are their cell word for word.
  if (candidates.some((output) => pins.has(output.pin) && describe(output, (pin) => pins.get(pin) ?? ' ') === stated))
    return;
  const answers = candidates.map((output) => canBeWired(output, gate, pins));
  if (answers.includes(true)) return;
  if (answers.includes(undefined))
    throw refusal(gate, `no wiring of ${cell.name} was found that gives ${gate.output}`, 'State its pins.');
  const offered = cell.outputs.map((output) => `${output.pin} = ${describe(output)}`).join('; ');
  const wiring = pins.size > 0 ? 'with these pins' : 'however it is wired';
  const message = `${gate.output} = ${stated} is not what ${cell.name} gives, ${wiring}: it has ${offered}`;
  throw refusal(gate, message, 'Correct the gate, or choose its library with techmap.library.');
}

/** Losing an arbitration is no hazard, so only the grants of a real mutex may claim to be one. */
function checkMutexes(gates: readonly GateDraft[], cells: ReadonlyMap<string, Cell>): void {
  const groups = new Map<string, GateDraft[]>();
  for (const gate of gates) {
    if (gate.mutex !== undefined) groups.get(gate.mutex)?.push(gate) ?? groups.set(gate.mutex, [gate]);
  }
  for (const [name, grants] of groups) {
    for (const gate of grants) {
      const cell = gate.cell === undefined ? undefined : cells.get(gate.cell);
      if (cell && cell.kind !== 'mutex')
        throw refusal(gate, `${gate.output} is marked as a mutex, and ${cell.name} is none`);
      const rivals = grants.filter((other) => other !== gate);
      if (rivals.length > 1 || rivals.some(({ output }) => !namesRead(gate).includes(output)))
        throw refusal(gate, `the mutex ${name} must be two gates, each of which reads the other`);
    }
  }
}

/** Likewise, only a real WAIT may claim to bear a pulse. */
function checkWaits(gates: readonly GateDraft[], cells: ReadonlyMap<string, Cell>): void {
  const models = builtInCells().filter(({ kind }) => kind === 'wait');
  for (const gate of gates.filter(({ wait }) => wait)) {
    const cell = gate.cell === undefined ? undefined : cells.get(gate.cell);
    if (cell && cell.kind !== 'wait')
      throw refusal(gate, `${gate.output} is marked as a WAIT, and ${cell.name} is none`);
    if (!models.some(({ outputs: [san] }) => canBeWired(san, gate, new Map([[san.pin, gate.output]]))))
      throw refusal(gate, `${gate.output} is marked as a WAIT, and has not the function of one`);
  }
}

/** Compares each gate with the cell that it names. A netlist from another library keeps the functions that it states. */
export function checkCells(gates: readonly GateDraft[], library?: Library): Diagnostic[] {
  const cells = new Map([...builtInCells(), ...(library?.cells ?? [])].map((cell) => [cell.name, cell]));
  checkMutexes(gates, cells);
  checkWaits(gates, cells);
  if (!library) return [];
  const foreign = new Map<string, GateDraft>();
  for (const gate of gates) {
    if (gate.cell === undefined) continue;
    const omitted = library.omitted?.find(({ name }) => name === gate.cell);
    const cell = cells.get(gate.cell);
    if (!cell && omitted) throw refusal(gate, `the cell ${gate.cell} cannot be modelled: ${omitted.reason}`);
    const pins = new Map(gate.pins);
    const isOwn = (pin: string) => cell?.inputs.includes(pin) || cell?.outputs.some((output) => output.pin === pin);
    const hasOwnPins = [...pins.keys()].every(isOwn);
    if (cell) compare(gate, cell, hasOwnPins ? pins : new Map());
    if ((!cell || !hasOwnPins) && !foreign.has(gate.cell)) foreign.set(gate.cell, gate);
  }
  const [first] = foreign.values();
  if (!first) return [];
  const names = [...foreign.keys()].join(', ');
  return [
    {
      severity: 'warning',
      code: 'netlist.cell',
      message: `the library ${library.name} lacks these cells, or their pins, so they are assumed to be as stated: ${names}`,
      hint: 'Choose their library with techmap.library.',
      ...first.origin,
    },
  ];
}

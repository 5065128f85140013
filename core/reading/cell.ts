// What the readers of libraries share: a cell's delays in the specification's unit, its checks and its kind.
import {
  type Bounds,
  builtInCells,
  type Cell,
  delayProblem,
  namesRead,
  sameBehaviour,
  sameCellBehaviour,
  variable,
} from '../model/index.ts';

/** The functions of a cell are compared row by row, and each pin doubles the rows. */
export const MOST_CELL_PINS = 16;

/** A cell as a reader finds it. Its kind follows from its functions, except that of a delay cell or a WAIT. */
export type CellDraft = Omit<Cell, 'kind'> & { readonly kind?: Cell['kind'] };

/** Clears the error of binary fractions, so that 0.7 × 10 rounds down to 7. Being relative, it turns no delay into 0. */
const tidy = (time: number): number => Number(time.toPrecision(14));

/** The nearest whole numbers that hold a range. */
export function roundOutwards([lower, upper]: Bounds): Bounds {
  return [Math.floor(tidy(lower)), Math.ceil(tidy(upper))];
}

/** The range of some delays, scaled and widened by a fraction. Unbounded if there are none. */
export function spreadDelays(delays: readonly number[], scale: number, spread: number): Bounds {
  if (delays.length === 0) return [0, Infinity];
  const least = delays.reduce((a, b) => Math.min(a, b));
  const most = delays.reduce((a, b) => Math.max(a, b));
  return [tidy(least * scale * (1 - spread)), tidy(most * scale * (1 + spread))];
}

function isBuffer({ inputs, outputs }: CellDraft): boolean {
  if (inputs.length !== 1 || outputs.length !== 1) return false;
  return sameBehaviour(outputs[0], { function: variable(inputs[0]) }, outputs[0].pin);
}

/** Its inputs in the order of a built-in cell of that kind, if it has the functions of one. */
function inputsAs(kind: 'mutex' | 'wait', { inputs, outputs }: CellDraft): readonly string[] | undefined {
  if (inputs.length !== 2) return undefined;
  const models = builtInCells().filter((cell) => cell.kind === kind);
  return [inputs, inputs.toReversed()].find((order) =>
    models.some((model) => sameCellBehaviour({ inputs: order, outputs }, model)),
  );
}

/** An asymmetric C-element has the function of a WAIT and cannot bear a pulse, so a WAIT must say that it is one. */
const claimsToWait = ({ kind, name }: CellDraft): boolean =>
  kind ? kind === 'wait' : /(^|_)wait[01]?(_?x?\d+)?($|_)/i.test(name);

function draftProblem({ area, inputs, outputs }: CellDraft): string | undefined {
  const pins = [...inputs, ...outputs.map(({ pin }) => pin)];
  if (!(area >= 0 && area < Infinity)) return 'its area must be a number, 0 or more';
  if (pins.length > MOST_CELL_PINS) return `it has ${pins.length} pins, and the limit is ${MOST_CELL_PINS}`;
  const twice = pins.find((pin, index) => pins.indexOf(pin) !== index);
  if (twice !== undefined) return `it has two pins named "${twice}"`;
  for (const output of outputs) {
    const unknown = namesRead(output).find((name) => !pins.includes(name));
    if (unknown !== undefined) return `${output.pin} reads "${unknown}", which is none of its pins`;
    const problem = delayProblem(output.rise) ?? delayProblem(output.fall);
    if (problem) return problem;
  }
  return undefined;
}

/** The cell with its kind, or why it is not well defined. */
export function completeCell(draft: CellDraft): Cell | string {
  const problem = draftProblem(draft);
  if (problem) return problem;
  const requests = inputsAs('mutex', draft);
  const waitInputs = claimsToWait(draft) ? inputsAs('wait', draft) : undefined;
  if (waitInputs) return { ...draft, kind: 'wait', inputs: waitInputs };
  const holds = draft.outputs.some(
    (each) => 'set' in each || namesRead(each).some((pin) => !draft.inputs.includes(pin)),
  );
  const kind = requests ? 'mutex' : holds ? 'state' : 'combinational';
  if (draft.kind === 'delay') return isBuffer(draft) ? { ...draft, kind: 'delay' } : 'a delay cell must be a buffer';
  if (draft.kind && draft.kind !== kind) return `its functions make its kind ${kind}, not ${draft.kind}`;
  return { ...draft, kind, inputs: requests ?? draft.inputs };
}

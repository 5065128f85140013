import { and, type Formula, not, or, xor } from 'rubato-eda/model';

/** Verilog's own gates, each with the function of its inputs. */
export const PRIMITIVES: ReadonlyMap<string, (inputs: readonly Formula[]) => Formula> = new Map([
  ['and', and],
  ['or', or],
  ['xor', xor],
  ['buf', and],
  ['nand', (inputs) => not(and(inputs))],
  ['nor', (inputs) => not(or(inputs))],
  ['xnor', (inputs) => not(xor(inputs))],
  ['not', (inputs) => not(and(inputs))],
]);

/** How many of its first terminals a gate drives. */
export function countOutputs(type: string, terminals: number): number {
  return type === 'buf' || type === 'not' ? terminals - 1 : 1;
}

import { type Formula, formatFormula, type Netlist } from 'rubato-eda/model';

function spell(formula: Formula): string {
  if (formula.op === 'not') return 'args' in formula.arg ? `(${spell(formula.arg)})'` : `${spell(formula.arg)}'`;
  if (formula.op === 'or') return formula.args.map(spell).join(' + ');
  return formula.op === 'and'
    ? formula.args.map((arg) => (arg.op === 'or' ? `(${spell(arg)})` : spell(arg))).join(' ')
    : formatFormula(formula);
}

/** In the notation of petrify: a blank is AND, `+` is OR, and `'` negates. */
export function writeEquations({ inputs, outputs, gates }: Netlist): string {
  const lines = gates.map((gate) => {
    const { output } = gate;
    if ('function' in gate) return `[${output}] = ${spell(gate.function)};`;
    return `[${output}] = ${spell(gate.set)} + ${output} (${spell(gate.reset)})';  # set + held (reset)'`;
  });
  const order = [...inputs, ...gates.map(({ output }) => output)];
  return [
    `INORDER = ${order.join(' ')};`,
    `OUTORDER = ${outputs.map((name) => `[${name}]`).join(' ')};`,
    ...lines,
    '',
  ].join('\n');
}

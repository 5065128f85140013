/** Whether a formula holds. `read` may answer `undefined` for a name that is true in both polarities. */
export function holds(formula, read, positive = true) {
  if (formula.op === 'const') return formula.value === 1;
  if (formula.op === 'not') return !holds(formula.arg, read, !positive);
  if (formula.op === 'var') return Boolean(read(formula.name) ?? positive);
  if (formula.op === 'and') return formula.args.every((arg) => holds(arg, read, positive));
  if (formula.op === 'or') return formula.args.some((arg) => holds(arg, read, positive));
  return formula.args.filter((arg) => holds(arg, read, positive)).length % 2 === 1;
}

export function namesIn(formula) {
  if (formula.op === 'var') return [formula.name];
  return formula.op === 'not' ? namesIn(formula.arg) : (formula.args ?? []).flatMap(namesIn);
}

export const formulasOf = (gate) => (gate.function ? [gate.function] : [gate.set, gate.reset]);

/**
 * Production rules as a netlist of inverters and two-input gates, split from left to right with no thought for hazards.
 * A signal with rules that set and reset it ends in a C-element.
 */
export function splitNaively(rules, { name, signals }, delay) {
  const initial = new Map(signals.map((signal) => [signal.name, signal.initial]));
  const gates = new Map();
  const add = (output, text, value) => {
    if (!initial.has(output)) initial.set(output, Number(value));
    gates.set(output, { output, function: text, initial: initial.get(output), rise: delay, fall: delay });
    return output;
  };
  const literal = (text) => (text[0] === '~' ? add(`not_${text.slice(1)}`, text, !initial.get(text.slice(1))) : text);
  const chain = (nets, operator) =>
    nets.reduce((a, b) => {
      const [x, y] = [initial.get(a), initial.get(b)];
      return add(`n${gates.size}`, `${a} ${operator} ${b}`, operator === '&' ? x & y : x | y);
    });
  const products = [...rules.matchAll(/^\[([-+~ ]?)(\w+): \((.*)\)\]/gm)];
  const sumOf = (output, sign) =>
    chain(
      products
        .filter((rule) => rule[2] === output && rule[1] === sign)
        .map((rule) => chain(rule[3].split(' & ').map(literal), '&')),
      '|',
    );
  for (const [output, sign] of new Map(products.map((rule) => [rule[2], rule[1]]))) {
    if ('+-'.includes(sign)) {
      const [set, reset] = [sumOf(output, '+'), sumOf(output, '-')];
      add(output, `${set} & ~${reset} | ${output} & (${set} | ~${reset})`);
    } else add(output, sign.trim() + sumOf(output, sign));
  }
  const named = (kind) => signals.filter((signal) => signal.kind === kind).map((signal) => signal.name);
  return { format: 1, name, inputs: named('input'), outputs: named('output'), gates: [...gates.values()] };
}

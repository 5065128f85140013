/** Production rules as NAND2 gates and inverters before each generalized C-element, with an inverter pair on each pin. */
export function nandNetlist(rules) {
  const gates = [];
  const gate = (text) =>
    `n${gates.push({ output: `n${gates.length + 1}`, function: text, rise: [0, 0.1], fall: [0, 0.1] })}`;
  const invert = (net) => gate(`~${net}`);
  const nand = (...pins) => gate(`~(${pins.map((net) => invert(invert(net))).join(' & ')})`);
  const literal = (word) => (word.startsWith('~') ? invert(word.slice(1)) : word);
  const product = (text) =>
    text
      .split(' & ')
      .map(literal)
      .reduce((a, b) => invert(nand(a, b)));
  const lines = [...rules.matchAll(/^\[([+~-]?) ?(\S+): \((.*)\)\]/gm)];
  for (const output of new Set(lines.map((line) => line[2]))) {
    const terms = (sign) =>
      lines.filter((line) => line[1] === sign && line[2] === output).map((line) => product(line[3]));
    const [set, reset, high, low] = ['+', '-', '', '~'].map((sign) =>
      terms(sign).reduce((a, b) => (a ? nand(invert(a), invert(b)) : b), ''),
    );
    gates.push({ output, ...(set ? { set, reset } : { function: high || `~${low}` }), rise: [2, 3], fall: [2, 3] });
  }
  return JSON.stringify({ format: 1, gates });
}

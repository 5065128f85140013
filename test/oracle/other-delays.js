// Other delays for a design, drawn at random among those that meet its orderings and forks, with each wire as a gate.
const MOVES_PER_DELAY = 12;

const namesIn = (formula) =>
  formula.op === 'var' ? [formula.name] : (formula.args ?? (formula.arg ? [formula.arg] : [])).flatMap(namesIn);

function renamed(formula, rename) {
  if (formula.op === 'var') return { ...formula, name: rename(formula.name) };
  if (formula.arg) return { ...formula, arg: renamed(formula.arg, rename) };
  return formula.args ? { ...formula, args: formula.args.map((each) => renamed(each, rename)) } : formula;
}

const PARTS = ['function', 'set', 'reset'];

/** The nets that come to a gate by wire. It reads its own output, and the rival's of a mutex, inside its cell. */
function wiredInto(gate, gates) {
  const isFedBack = (net) => (gate.pins ?? []).filter(([, each]) => each === net).length > 1;
  const own = gates.filter((other) => other === gate || (gate.mutex && other.mutex === gate.mutex));
  const read = new Set(PARTS.flatMap((part) => (gate[part] ? namesIn(gate[part]) : [])));
  return [...read].filter((net) => isFedBack(net) || !own.some(({ output }) => output === net));
}

/** Whether delays meet a pair of paths. A gate counts with the wires into it, and an input with those to the ports. */
function meets({ fast, slow, inputs = {}, edge: carried }, { gates, wires, grants }) {
  const wiresTo = (reader) => [...wires].filter(([name]) => name.endsWith(`__${reader}`)).map(([, delay]) => delay);
  const boundsOf = (edge) => {
    if (inputs[edge]) return [inputs[edge][0], inputs[edge][1] + Math.max(0, ...wiresTo('port'))];
    const [lower, upper] = gates.get(edge);
    const net = edge.slice(0, -1);
    // A grant may be set off by its rival, through no wire.
    const into = [...wiresTo(net), ...(grants.includes(net) ? [0] : [])];
    return into.length > 0 ? [lower + Math.min(...into), upper + Math.max(...into)] : [lower, upper];
  };
  const sum = (path, end) => path.reduce((total, edge) => total + boundsOf(edge)[end], 0);
  if (!carried) return sum(fast, 1) < sum(slow, 0);
  const wire = wires.get(fast.at(-1).slice(0, -1)) ?? 0;
  return (fast.length === 1 && wire === 0) || sum(fast.slice(0, -1), 1) + wire < sum(slow, 0);
}

function withDelays({ spec, netlist, ...rest }, { gates: delays, wires }) {
  const isSlow = (name) => wires.get(name) > 0;
  const driverOf = (net) => (isSlow(`${net}__port`) ? `${net}__driver` : net);
  const initial = new Map([...spec.signals.map(({ name, initial }) => [name, initial])]);
  for (const gate of netlist.gates) initial.set(gate.output, gate.initial);
  const gates = netlist.gates.map((gate) => {
    const { output, pins, ...kept } = gate;
    const seen = (net) => (isSlow(`${net}__${output}`) ? `${net}__${output}` : driverOf(net));
    for (const part of PARTS) if (gate[part]) kept[part] = renamed(gate[part], seen);
    return { ...kept, output: driverOf(output), rise: delays.get(`${output}+`), fall: delays.get(`${output}-`) };
  });
  for (const [name, delay] of [...wires].filter(([name]) => isSlow(name))) {
    const net = name.slice(0, name.indexOf('__'));
    const wire = { function: { op: 'var', name: driverOf(net) }, rise: [delay, delay], fall: [delay, delay] };
    gates.push({ ...wire, output: name.endsWith('__port') ? net : name, initial: initial.get(net) });
  }
  return { ...rest, spec, netlist: { ...netlist, gates, corners: undefined } };
}

/**
 * Walks from the design's own delays, one random change at a time, and keeps each change that still meets all the pairs.
 * So it ends near the edge of what they allow. Wires get delays only if there is a list of forks.
 */
export function withOtherDelays(design, { orderings, forks }, roll, longest = 9) {
  const { gates } = design.netlist;
  const outputs = design.spec.signals.filter(({ kind }) => kind === 'output').map(({ name }) => `${name}__port`);
  const branches = gates.flatMap((gate) => wiredInto(gate, gates).map((net) => `${net}__${gate.output}`));
  const delays = {
    grants: gates.filter(({ mutex }) => mutex).map(({ output }) => output),
    gates: new Map(
      gates.flatMap(({ output, rise, fall }) => [
        [`${output}+`, rise],
        [`${output}-`, fall],
      ]),
    ),
    wires: new Map((forks ? [...branches, ...outputs] : []).map((name) => [name, 0])),
  };
  const fixed = gates.filter(({ instant }) => instant).map(({ output }) => output);
  const edges = [...delays.gates.keys()].filter((edge) => !fixed.includes(edge.slice(0, -1)));
  const pairs = [...orderings, ...(forks ?? [])];
  for (let move = 0; move < MOVES_PER_DELAY * (edges.length + delays.wires.size); move++) {
    const isWire = delays.wires.size > 0 && roll.chance(0.5);
    const [all, name] = isWire ? [delays.wires, roll.pick([...delays.wires.keys()])] : [delays.gates, roll.pick(edges)];
    const before = all.get(name);
    const time = roll.chance(0.5) ? roll.between(0, 1) : roll.between(2, longest);
    all.set(name, isWire ? time : [time + 1, time + 1 + roll.between(0, 1)]);
    if (!pairs.every((pair) => meets(pair, delays))) all.set(name, before);
  }
  return withDelays(design, delays);
}

import { closedSystem } from './closed-system.js';
import { formulasOf, holds, namesIn } from './logic.js';
import { coarsestTicks, leadingTo, search } from './search.js';

/** Gates with no delay that a walk back through such gates never leaves, or that invert their own output. */
function timelessLoops(gates) {
  const timeless = new Map(
    gates.filter(({ rise, fall }) => rise[1] + fall[1] === 0).map((gate) => [gate.output, gate]),
  );
  const inputsOf = (gate) => [...new Set(formulasOf(gate).flatMap(namesIn))];
  const invertsItself = (gate, values = {}) => {
    const free = inputsOf(gate).find((name) => name !== gate.output && !(name in values));
    if (free !== undefined) return [0, 1].some((value) => invertsItself(gate, { ...values, [free]: value }));
    const at = (own, formula) => holds(formula, (name) => values[name] ?? own);
    return gate.function
      ? at(0, gate.function) && !at(1, gate.function)
      : at(0, gate.set) && at(1, gate.reset) && inputsOf(gate).includes(gate.output);
  };
  const endless = (gate, path) =>
    path.includes(gate) ||
    invertsItself(gate) ||
    inputsOf(gate).some(
      (name) => name !== gate.output && timeless.has(name) && endless(timeless.get(name), [...path, gate]),
    );
  return [...timeless.values()].filter((gate) => endless(gate, [])).map(({ output }) => output);
}

/** What is wrong before anything runs: the wiring, initial values and the form of the assumptions. */
export function staticFindings({ spec, netlist, modules = [] }) {
  const gates = netlist?.gates ?? [];
  const modulePorts = (kind) => modules.flatMap(({ signals }) => signals.filter((signal) => signal.kind === kind));
  const drivers = [
    ...spec.signals.filter(({ kind }) => kind === 'input'),
    ...gates.map(({ output, initial }) => ({ name: output, initial })),
    ...modulePorts('output'),
  ];
  const driversOf = (name) => drivers.filter((driver) => driver.name === name);
  const needed = [
    ...spec.transitions.flatMap(({ signal }) =>
      spec.signals[signal]?.kind === 'output' ? spec.signals[signal].name : [],
    ),
    ...gates.flatMap(formulasOf).flatMap(namesIn),
    ...[...drivers, ...modulePorts('input')].map(({ name }) => name),
  ];
  const miswired = [
    ...timelessLoops(gates),
    ...needed.filter((name) => driversOf(name).length !== 1),
    ...[...spec.signals, ...modulePorts('input')]
      .filter(({ name, initial }) => driversOf(name).some((driver) => driver.initial !== initial))
      .map(({ name }) => name),
  ];
  const illegal = (netlist?.environment ?? []).filter(({ transition, delay: [lower, upper] }) => {
    const target = spec.transitions.find(({ name }) => name === transition);
    if (spec.signals[target?.signal]?.kind !== 'input' || lower > upper) return true;
    const delays = target.rules.filter(({ check }) => !check).map(({ delay }) => delay);
    return delays.some((delay) => lower < delay[0] || upper > delay[1]);
  });
  return [
    ...miswired.map((name) => `interface ${name}`),
    ...illegal.map(({ transition }) => `environment ${transition}`),
  ];
}

/**
 * The outputs with an edge that is owed somewhere and made nowhere, or with a timed state from which they never switch
 * again and are always owed again.
 */
function starvedOutputs({ specGame }, nodes) {
  const outputs = new Map(specGame.transitions.filter(({ follower }) => follower).map((t) => [t.slot, t.signal.name]));
  const isStarved = (slot) => {
    const owes = ({ state }) => specGame.enabled(state).some((transition) => transition.slot === slot);
    const switches = ({ state, steps }) => steps.some((step) => step.state[slot] !== state[slot]);
    const isLost = (value) =>
      nodes.some((node) => node.state[slot] === value && owes(node)) &&
      !nodes.some((node) => node.state[slot] === value && switches(node));
    const owedAgain = leadingTo(nodes, owes);
    const served = leadingTo(nodes, (node) => switches(node) || !owedAgain.has(node));
    return isLost(0) || isLost(1) || served.size < nodes.length;
  };
  return [...outputs].filter(([slot]) => isStarved(slot)).map(([, name]) => name);
}

function run(design, options, alone) {
  const system = closedSystem(design, options, { ticks: coarsestTicks(design, options), alone });
  const [fired, codes] = [new Set(), new Set()];
  const result = search(system, options, (state, events) => {
    for (const step of events) for (const name of step.fired) fired.add(name);
    codes.add(system.valuesOf(state).join(''));
  });
  const recurs = (name) =>
    leadingTo(result.nodes, ({ steps }) => steps.some((step) => step.fired.includes(name))).size ===
    result.nodes.length;
  return { ...result, system, fired, recurs, codes: codes.size };
}

/**
 * The verdict on a design, with every finding that a run can meet first, or with `keepGoing` at all.
 * Where no run fails, `starved` lists, and `findings` holds too, each output that is owed and can never
 * come, and each branch that the specification alone takes and the assumptions rule out.
 */
export function verifyDesign(design, options = {}) {
  const verdict = (findings, rest) => ({
    status: findings.length > 0 ? 'fail' : 'pass',
    findings: [...new Set(findings)].sort(),
    starved: [],
    ...rest,
  });
  const malformed = staticFindings(design);
  if (malformed.length > 0) return verdict(malformed);

  const assumed = run(design, options, false);
  const { complete, findings, timedStates, codes, system, nodes } = assumed;
  if (!complete) return verdict([...findings], { status: 'limit', timedStates, codes });
  if (findings.size > 0) return verdict([...findings], { timedStates, codes });

  const lost = starvedOutputs(system, nodes).map((name) => `missing-output ${name}`);
  if (design.netlist?.environment.length > 0) {
    const alone = run({ spec: design.spec }, { keepGoing: true, maxStates: options.maxStates }, true);
    const free = run({ ...design, netlist: { ...design.netlist, environment: [] } }, options, false);
    if (!alone.complete || !free.complete) return verdict([], { status: 'limit', timedStates, codes });
    const rightAnyway = free.findings.size === 0 && starvedOutputs(free.system, free.nodes).length === 0;
    const loses = (before, name) =>
      before.fired.has(name) && (!assumed.fired.has(name) || (before.recurs(name) && !assumed.recurs(name)));
    const ruledOut = [...alone.fired].filter((name) => loses(alone, name) && (!rightAnyway || loses(free, name)));
    lost.push(...ruledOut.map((name) => `environment ${name}`));
  }
  return verdict(lost, { timedStates, codes, starved: lost, mayRefuse: assumed.mayRefuse });
}

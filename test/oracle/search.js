/** A finding as a string that can be compared. A deadlock has no subject of its own. */
export const findingKey = ({ kind, subject }) => (kind === 'deadlock' ? kind : `${kind} ${subject}`);

export const millionths = (time) => Math.round(time * 1e6);

const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));

/**
 * Counts time in the largest unit that divides every bound of a design, or in equal `parts` of that. Whole units
 * reach every state, but an output may starve only at a phase between two of them.
 */
export function coarsestTicks({ spec, netlist, modules = [] }, { separations = [], parts = 1 } = {}) {
  const bounds = [
    ...[spec, ...modules].flatMap((net) => net.transitions.flatMap(({ rules }) => rules.map(({ delay }) => delay))),
    ...(netlist?.gates ?? []).flatMap(({ rise, fall }) => [rise, fall]),
    ...(netlist?.environment ?? []).map(({ delay }) => delay),
    ...separations.map(({ within }) => within),
  ];
  const unit = bounds.flat().filter(Number.isFinite).map(millionths).reduce(gcd, 0) || 1;
  return (time) => (parts * millionths(time)) / unit;
}

/** The nodes that lead to one that passes a test. */
export function leadingTo(nodes, test) {
  const found = new Set(nodes.filter(test));
  for (const node of found) for (const before of node.before) found.add(before);
  return found;
}

/**
 * Visits every timed state with the events that can happen in it. `complete` is false beyond `maxStates`.
 * Each of the `nodes` has its `state`, its `steps` and the nodes `before` it.
 */
export function search(system, { keepGoing, maxStates = 200_000 }, visit) {
  const findings = new Set();
  const seen = new Map();
  const queue = [];
  const arrive = (step, from) => {
    for (const finding of step.findings) findings.add(findingKey(finding));
    if (!step.state || (step.findings.length > 0 && !keepGoing)) return;
    const key = step.state.join();
    if (!seen.has(key)) queue.push(seen.set(key, { state: step.state, before: [] }).get(key));
    if (from) seen.get(key).before.push(from);
  };
  arrive(system.start());
  while (queue.length > 0 && seen.size <= maxStates) {
    for (const node of queue.splice(0)) {
      node.steps = system.events(node.state);
      visit(node.state, node.steps);
      for (const finding of system.stalls(node.state)) findings.add(findingKey(finding));
      node.tick = system.wait(node.state, 1);
      for (const step of [...node.steps, node.tick ?? []].flat()) arrive(step, node);
    }
  }
  const [complete, nodes] = [queue.length === 0, [...seen.values()]];
  const flowing = leadingTo(complete ? nodes : [], ({ tick, steps }) => tick || steps.some(isFaulty));
  const stopped = complete ? nodes.filter((node) => !flowing.has(node)) : [];
  if (stopped.some(({ state }) => system.needsTime(state))) findings.add('deadlock');
  // Where time stops with only a check or a part of a join waiting for it, an engine may refuse or not.
  const mayRefuse = stopped.length > 0 && !findings.has('deadlock');
  return { complete, findings, timedStates: seen.size, nodes, mayRefuse };
}

const isFaulty = ({ findings }) => findings.some(({ kind }) => kind !== 'not-persistent');

/** Whether no faultless run from a state lets any time pass. */
export function timeStops(system, start) {
  const seen = new Map([[start.join(), start]]);
  for (const state of seen.values()) {
    if (system.wait(state, 1)?.state) return false;
    for (const step of system.events(state)) if (!isFaulty(step)) seen.set(step.state.join(), step.state);
  }
  return true;
}

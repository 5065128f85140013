/** A finding as a string that can be compared. A deadlock has no subject of its own. */
export const findingKey = ({ kind, subject }) => (kind === 'deadlock' ? kind : `${kind} ${subject}`);

export const millionths = (time) => Math.round(time * 1e6);

const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));

/** Counts time in the largest unit that divides every bound of a design. */
export function coarsestTicks({ spec, netlist, modules = [] }, { separations = [] } = {}) {
  const bounds = [
    ...[spec, ...modules].flatMap((net) => net.transitions.flatMap(({ rules }) => rules.map(({ delay }) => delay))),
    ...(netlist?.gates ?? []).flatMap(({ rise, fall }) => [rise, fall]),
    ...(netlist?.environment ?? []).map(({ delay }) => delay),
    ...separations.map(({ within }) => within),
  ];
  const unit = bounds.flat().filter(Number.isFinite).map(millionths).reduce(gcd, 0) || 1;
  return (time) => millionths(time) / unit;
}

/** Visits every timed state with the events that can happen in it. `complete` is false beyond `maxStates`. */
export function search(system, { keepGoing, maxStates = 200_000 }, visit) {
  const findings = new Set();
  const seen = new Set();
  const queue = [];
  const arrive = (step) => {
    for (const finding of step.findings) findings.add(findingKey(finding));
    if (!step.state || (step.findings.length > 0 && !keepGoing)) return;
    if (seen.size < seen.add(step.state.join()).size) queue.push(step.state);
  };
  arrive(system.start());
  while (queue.length > 0 && seen.size <= maxStates) {
    for (const state of queue.splice(0)) {
      const events = system.events(state);
      visit(state, events);
      for (const finding of system.stalls(state)) findings.add(findingKey(finding));
      events.forEach(arrive);
      const tick = system.wait(state, 1);
      if (tick) arrive(tick);
    }
  }
  return { complete: queue.length === 0, findings, timedStates: seen.size };
}

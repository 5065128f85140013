import { closedSystem } from './closed-system.js';
import { findingKey, millionths, timeStops } from './search.js';
import { staticFindings, verifyDesign } from './verify-design.js';

/**
 * Throws unless the finding's trace is a legal run of the net or design, at its very times, that ends in the finding.
 * A last event `timeout` lets time pass, up to the missed deadline or beyond.
 */
export function replay(subject, finding, options = {}) {
  const alone = subject.spec === undefined;
  const design = alone ? { spec: subject } : subject;
  const wanted = findingKey(finding);
  const isStarved = () => !alone && verifyDesign(design, options).starved.includes(wanted);
  // A branch that is never even offered has no run to show.
  if (!finding.trace || (finding.kind === 'environment' && finding.trace.events.length === 0)) {
    if (!alone && (staticFindings(design).includes(wanted) || isStarved())) return;
    throw new Error(`"${wanted}" has no trace, and does not hold without one`);
  }

  // Half millionths leave an instant between any two times of a trace.
  const ticks = (time) => 2 * millionths(time);
  const system = closedSystem(design, options, { ticks, alone });
  const alive = (steps) => [...new Map(steps.filter((s) => s.state).map((s) => [s.state.join(), s.state])).values()];
  const wait = (states, duration) => states.flatMap((state) => system.wait(state, duration) ?? []);
  let steps = [system.start()];
  let now = 0;
  finding.trace.events.forEach(({ name, time, matches }, index, events) => {
    const refuse = (why) => new Error(`event ${index}, ${name}@${time}, of the trace of "${wanted}": ${why}`);
    if (!(ticks(time) >= now)) throw refuse('time runs backwards');
    if (alive(steps).length === 0) throw refuse('the run has already ended');
    steps =
      ticks(time) > now ? wait(alive(steps), ticks(time) - now) : steps.map((step) => ({ ...step, findings: [] }));
    now = ticks(time);
    if (steps.length === 0) throw refuse('something else must fire before');
    if (name === 'timeout' && finding.kind === 'too-late' && index === events.length - 1) {
      steps = [...steps, ...wait(alive(steps), 1)];
      return;
    }
    steps = alive(steps).flatMap((state) => system.events(state).filter((step) => step.name === name));
    if (steps.length === 0) throw refuse('it cannot fire then');
    if (matches?.length > 0) steps = steps.filter(({ fired }) => fired.at(-1) === matches.at(-1));
    if (steps.length === 0) throw refuse(`it cannot take ${matches.join(' ')} along`);
  });

  const shown = [...steps.flatMap((step) => step.findings), ...alive(steps).flatMap(system.stalls)].map(findingKey);
  if (shown.includes(wanted)) return;
  if (wanted === 'deadlock' && alive(steps).some((state) => timeStops(system, state))) return;
  const awaits = ({ name, signal }) => finding.subject === (finding.kind === 'environment' ? name : signal?.name);
  if (alive(steps).some((state) => system.specGame.enabled(state).some(awaits)) && isStarved()) return;
  throw new Error(`the trace of "${wanted}" ends in ${shown.join(', ') || 'no failure'}`);
}

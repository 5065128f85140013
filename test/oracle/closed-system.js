// A specification closed with gates and modules, or a net alone, as a transition system.
import { holds } from './logic.js';
import { INACTIVE, oldest, tokenGame } from './token-game.js';

/**
 * A step is `{ name, state, findings, fired }`. It has no state where the run cannot go on.
 * `ticks` turns a time into a whole number. A net that is `alone` fires its own outputs.
 */
export function closedSystem({ spec, netlist, modules = [] }, options, { ticks, alone = false }) {
  const initial = [];
  const reserve = (value) => initial.push(value) - 1;
  const wires = new Map();
  const wire = (name, value) => wires.get(name) ?? wires.set(name, reserve(value)).get(name);
  const specSlots = spec.signals.map(({ name, initial: value }) => wire(name, value));
  const moduleSlots = modules.map(({ signals }) =>
    signals.map(({ name, kind, initial: value }) => (kind === 'internal' ? reserve(value) : wire(name, value))),
  );
  const ports = new Set(wires.keys());
  const all = netlist?.gates ?? [];
  const instants = new Map(all.filter((gate) => gate.instant && !ports.has(gate.output)).map((g) => [g.output, g]));
  const gates = all
    .filter((gate) => !instants.has(gate.output))
    .map((gate) => ({
      ...gate,
      slot: wire(gate.output, gate.initial),
      age: reserve(INACTIVE),
      delays: [gate.rise.map(ticks), gate.fall.map(ticks)],
    }));
  const driven = new Set([
    ...gates.map((gate) => gate.output),
    ...modules.flatMap(({ signals }) => signals.filter(({ kind }) => kind === 'output').map(({ name }) => name)),
  ]);
  const specGame = tokenGame(spec, {
    slots: specSlots,
    reserve,
    ticks,
    follows: ({ name }) => driven.has(name),
    checksFollowers: options.outputBounds,
    narrowed: new Map(netlist?.environment.map(({ transition, delay }) => [transition, delay])),
  });
  const moduleGames = modules.map((net, index) =>
    tokenGame(net, {
      slots: moduleSlots[index],
      reserve,
      ticks,
      follows: ({ kind }) => kind === 'input',
      checksFollowers: true,
    }),
  );
  const games = [specGame, ...moduleGames];
  const timers = (options.separations ?? []).map((separation) => ({
    ...separation,
    within: separation.within.map(ticks),
    age: reserve(INACTIVE),
    awaited: reserve(0),
  }));

  /** For each WAIT, whether its control is up and unanswered. */
  const asked = new Map(gates.filter(({ wait }) => wait).map((gate) => [gate, reserve(0)]));

  const netsOf = (formula) => {
    if (formula.op !== 'var') return (formula.args ?? (formula.arg ? [formula.arg] : [])).flatMap(netsOf);
    return instants.has(formula.name) ? netsOf(instants.get(formula.name).function) : [formula.name];
  };
  const netsRead = (gate) => [gate.function, gate.set, gate.reset].filter(Boolean).flatMap(netsOf);

  /** Whether the level that a WAIT senses comes from outside, and reaches only WAITs. It cannot make a high WAIT fall. */
  function isShielded(wait) {
    const nets = [...new Set(netsRead(wait))].filter((net) => net !== wait.output);
    const staysHigh = (row) => {
      const direct = (name) => (name === wait.output ? 1 : (row >> nets.indexOf(name)) & 1);
      const read = (name) => (instants.has(name) ? +holds(instants.get(name).function, read) : direct(name));
      return wait.function ? holds(wait.function, read) : !holds(wait.reset, read);
    };
    const rows = Array.from({ length: 2 ** nets.length }, (_, row) => row);
    const sensed = nets.filter((_, at) => rows.every((row) => staysHigh(row) === staysHigh(row ^ (1 << at))));
    const sees = (gate) =>
      sensed.includes(gate.output) || (!gate.wait && netsRead(gate).some((net) => sensed.includes(net)));
    return !gates.some(sees);
  }

  function reader(state) {
    const read = (name) => (instants.has(name) ? +holds(instants.get(name).function, read) : state[wires.get(name)]);
    return read;
  }

  function refreshGates(state, findings, mover) {
    const read = reader(state);
    for (const gate of gates) {
      const [set, reset] = gate.function ? [] : [holds(gate.set, read), holds(gate.reset, read)];
      if (set && reset) findings.push({ kind: 'short', subject: gate.output });
      const high = state[gate.slot] === 1;
      const excited = high !== (gate.function ? holds(gate.function, read) : set || (high && !reset));
      const outvoted = gate.mutex !== undefined && gate.mutex === mover?.mutex && state[mover.slot] === 1;
      // A WAIT that is low may lose its excitation as long as it would stay high, if it were high.
      const asHigh = (name) => (name === gate.output ? 1 : read(name));
      const isAsked = gate.wait && !high && (gate.function ? holds(gate.function, asHigh) : !holds(gate.reset, asHigh));
      const missed = isAsked && isShielded(gate);
      const watched = options.glitches !== 'outputs' || ports.has(gate.output);
      if (gate.wait) {
        if (state[asked.get(gate)] && !isAsked && !high && watched)
          findings.push({ kind: 'hazard', subject: gate.output });
        state[asked.get(gate)] = +isAsked;
      }
      if (!excited && state[gate.age] !== INACTIVE && watched && !outvoted && !missed) {
        findings.push({ kind: 'hazard', subject: gate.output });
      }
      state[gate.age] = excited ? Math.max(state[gate.age], 0) : INACTIVE;
    }
  }

  function refreshTimers(before, state, findings) {
    const happened = (edge) => {
      const [name, value] = [edge.slice(0, -1), edge.endsWith('+') ? 1 : 0];
      return reader(before)(name) !== value && reader(state)(name) === value;
    };
    for (const { from, to, within, age, awaited } of timers) {
      if (happened(to)) {
        if (state[age] !== INACTIVE && state[age] < within[0]) findings.push({ kind: 'too-early', subject: to });
        state[awaited] = 0;
      }
      if (happened(from)) [state[age], state[awaited]] = [0, 1];
    }
  }

  /** Lets every other net that knows the slot follow its edge, then makes the edge. */
  function complete(before, step, { slot, label, game: mover, gate }) {
    let steps = [step];
    for (const game of games.filter((each) => each !== mover && each.slots.includes(slot))) {
      steps = steps.flatMap((sofar) => {
        if (!sofar.state) return [sofar];
        const ways = game.acceptances(sofar.state, slot);
        const refusal = { kind: 'unexpected-output', subject: label };
        if (ways.length === 0) return [{ ...sofar, state: undefined, findings: [...sofar.findings, refusal] }];
        return ways.map((way) => {
          const [state, findings] = [[...way.state], [...sofar.findings, ...way.findings]];
          const safe = game.moveTokens(state, way.transition, findings);
          const fired = game === specGame ? [...way.path, way.transition.name] : sofar.fired;
          return { name: sofar.name, state: safe ? state : undefined, findings, fired };
        });
      });
    }
    for (const { state, findings } of steps.filter((each) => each.state)) {
      if (slot !== undefined) state[slot] ^= 1;
      for (const game of games) game.refresh(state);
      refreshGates(state, findings, gate);
      refreshTimers(before, state, findings);
    }
    return steps;
  }

  function fireTransition(before, game, transition) {
    const { name, signal, slot } = transition;
    const step = { name, state: [...before], findings: [], fired: game === specGame ? [name] : [] };
    const consistent = game.fits(before, transition);
    if (!consistent) step.findings.push({ kind: 'inconsistent', subject: signal.name });
    if (!game.moveTokens(step.state, transition, step.findings) || !consistent) return [{ ...step, state: undefined }];
    const steps = complete(before, step, { slot, label: signal?.name, game });
    if (alone && step.state) step.findings.push(...withdrawals(before, step.state, signal));
    return steps;
  }

  function fireGate(before, gate) {
    const step = { name: gate.output + '+-'[before[gate.slot]], state: [...before], findings: [], fired: [] };
    step.state[gate.age] = INACTIVE;
    return complete(before, step, { slot: gate.slot, label: gate.output, gate });
  }

  const enabledSignals = (state) => new Set(specGame.enabled(state).flatMap(({ signal }) => signal ?? []));
  const excitedSignals = (state) =>
    new Set(specGame.closure(state, ({ signal }) => !signal).flatMap((each) => [...enabledSignals(each.state)]));

  function withdrawals(before, after, mover) {
    const still = enabledSignals(after);
    const gone = [...enabledSignals(before)].filter((s) => s.kind !== 'input' && s !== mover && !still.has(s));
    const lost = gone.filter((signal) => !excitedSignals(after).has(signal));
    return lost.map(({ name }) => ({ kind: 'not-persistent', subject: name }));
  }

  const busyGates = (state) => gates.filter((gate) => state[gate.age] !== INACTIVE);

  return {
    specGame,
    enabledSignals,
    excitedSignals,
    valuesOf: (state) => [...wires.values()].map((slot) => state[slot]),

    start() {
      const step = { state: [...initial], findings: [], fired: [] };
      for (const game of games) game.refresh(step.state);
      refreshGates(step.state, step.findings);
      return step;
    },

    events: (state) => [
      ...games.flatMap((game) => game.firable(state).flatMap((each) => fireTransition(state, game, each))),
      ...busyGates(state)
        .filter((gate) => state[gate.age] >= gate.delays[state[gate.slot]][0])
        .flatMap((gate) => fireGate(state, gate)),
    ],

    /** Whether a gate or a transition waits for its lower bound. */
    needsTime: (state) =>
      busyGates(state).some((gate) => state[gate.age] < gate.delays[state[gate.slot]][0]) ||
      games.some((game) => game.enabled(state).filter(({ follower }) => !follower).length > game.firable(state).length),

    /** The step in which only time passes, if that much can. */
    wait(before, duration) {
      const step = { state: [...before], findings: [], fired: [] };
      if (!moduleGames.every((game) => game.elapse(before, step.state, duration, step.findings))) return undefined;
      for (const { age, delays, slot } of busyGates(before)) {
        const delay = delays[before[slot]];
        if (before[age] + duration > delay[1]) return undefined;
        step.state[age] = Math.min(before[age] + duration, oldest(delay));
      }
      if (!specGame.elapse(before, step.state, duration, step.findings)) {
        // The semimirror: an environment that acts at the last moment does not excuse a late output.
        const findings = specGame.lateFollowers(before, duration);
        return findings.length > 0 ? { findings, fired: [] } : undefined;
      }
      for (const { to, within, age, awaited } of timers.filter((timer) => before[timer.age] !== INACTIVE)) {
        if (before[awaited] && before[age] + duration > within[1])
          step.findings.push({ kind: 'too-late', subject: to });
        step.state[age] = Math.min(before[age] + duration, oldest(within));
      }
      return step;
    },

    /** What is wrong with a state in which the circuit rests and its environment may wait for ever. */
    stalls(state) {
      if (busyGates(state).length > 0) return [];
      if (moduleGames.some((game) => game.enabled(state).some(({ follower }) => !follower))) return [];
      const enabled = specGame.enabled(state);
      if (enabled.length === 0) return spec.transitions.length > 0 ? [{ kind: 'deadlock', subject: spec.name }] : [];
      const mustFire = ({ silent, causes }) => silent || causes.every(({ delay }) => delay[1] < Infinity);
      if (enabled.some((each) => !each.follower && mustFire(each))) return [];
      return enabled
        .filter((each) => each.follower)
        .map((each) => ({ kind: 'missing-output', subject: each.signal.name }));
    },
  };
}

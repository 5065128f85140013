// One net inside a closed system. A state is an array of numbers, in which each part reserves its own slots.
import { holds } from './logic.js';

export const INACTIVE = -1;

/** The age from which no comparison with these bounds changes any more. */
export const oldest = ([lower, upper]) => (upper === Infinity ? lower : upper + 1);

/**
 * `slots` gives each signal's slot. A transition that `follows` fires only along with an edge made elsewhere:
 * its bounds are ignored, or with `checksFollowers` checked. `narrowed` maps transitions to other bounds.
 */
export function tokenGame(net, { slots, reserve, ticks, follows, checksFollowers, narrowed }) {
  const slotByName = new Map(net.signals.map(({ name }, index) => [name, slots[index]]));
  const places = net.places.map(({ name }) => ({ name, rules: [] }));
  const transitions = net.transitions.map((source) => {
    const signal = net.signals[source.signal];
    const follower = signal !== undefined && follows(signal);
    const rules = source.rules.map((rule) => {
      const stated = rule.check ? rule.delay : (narrowed?.get(source.name) ?? rule.delay);
      const delay = follower && !rule.check && !checksFollowers ? [0, Infinity] : stated;
      const compiled = { ...rule, place: places[rule.place], delay: delay.map(ticks), age: reserve(INACTIVE) };
      compiled.place.rules.push(compiled);
      return compiled;
    });
    return {
      name: source.name,
      edge: source.edge,
      signal,
      slot: slots[source.signal],
      follower,
      silent: !follower && (signal === undefined || signal.kind === 'internal'),
      rules,
      causes: rules.filter((rule) => !rule.check),
      checks: rules.filter((rule) => rule.check),
      post: source.post.map((place) => places[place]),
    };
  });
  places.forEach((place, index) => {
    place.token = reserve(net.places[index].marked && place.rules.length > 0 ? 1 : 0);
  });
  const rules = transitions.flatMap((transition) => transition.rules);

  const isEnabled = (state, { causes }) => causes.length > 0 && causes.every((rule) => state[rule.age] !== INACTIVE);
  const enabled = (state) => transitions.filter((transition) => isEnabled(state, transition));
  const isRipe = (state, rule) => state[rule.age] >= rule.delay[0];
  const fits = (state, { edge, slot }) => edge === '~' || state[slot] === (edge === '+' ? 0 : 1);

  /** Starts and stops the rules' ages after tokens or values have changed. */
  function refresh(state) {
    const read = (name) => state[slotByName.get(name)];
    for (const { place, guard, disabling, age } of rules) {
      if (!state[place.token]) state[age] = INACTIVE;
      else if (!guard || holds(guard, read)) state[age] = Math.max(state[age], 0);
      else if (disabling) state[age] = INACTIVE;
    }
  }

  /** Moves the tokens, in place. False if the net is no longer safe. */
  function moveTokens(state, transition, findings) {
    const checked = transition.follower || checksFollowers ? transition.rules : transition.checks;
    if (!checked.every((rule) => isRipe(state, rule))) findings.push({ kind: 'too-early', subject: transition.name });
    for (const { place } of transition.rules) {
      state[place.token] = 0;
      for (const rule of place.rules) state[rule.age] = INACTIVE;
    }
    const full = transition.post.filter((place) => state[place.token]);
    for (const place of full) findings.push({ kind: 'unsafe', subject: place.name });
    for (const place of transition.post) state[place.token] = place.rules.length > 0 ? 1 : 0;
    return full.length === 0;
  }

  /** The state after a transition that fires now, whatever its bounds; none if that is unsafe or inconsistent. */
  function force(from, transition) {
    if (!isEnabled(from.state, transition) || !fits(from.state, transition)) return undefined;
    const next = { state: [...from.state], path: [...from.path, transition.name], findings: [...from.findings] };
    if (!moveTokens(next.state, transition, next.findings)) return undefined;
    if (transition.signal) next.state[transition.slot] ^= 1;
    refresh(next.state);
    return next;
  }

  /** The state itself and all that `passes` transitions lead to, whatever their bounds. */
  function closure(state, passes, keyOf = (each) => each.state.join()) {
    const start = { state, path: [], findings: [] };
    const found = new Map([[keyOf(start), start]]);
    for (const from of found.values()) {
      for (const next of transitions.filter(passes).flatMap((transition) => force(from, transition) ?? []))
        if (!found.has(keyOf(next))) found.set(keyOf(next), next);
    }
    return [...found.values()];
  }

  /**
   * Every way to follow an edge in a slot that has yet to change. Silent transitions go first only if nothing else
   * will do, and then only where no smaller set of them would serve the same transition.
   */
  function acceptances(state, slot) {
    const matching = (from) => enabled(from).filter((each) => each.slot === slot && fits(from, each));
    const keyOf = ({ state: reached, path }) => `${reached} ${[...new Set(path)].sort()}`;
    const origins = closure(state, matching(state).length > 0 ? () => false : (each) => each.silent, keyOf);
    const ways = origins.flatMap((origin) => matching(origin.state).map((transition) => ({ ...origin, transition })));
    const isShorter = (other, way) =>
      other.transition === way.transition &&
      other.path.length < way.path.length &&
      other.path.every((name) => way.path.includes(name));
    return ways.filter((way) => !ways.some((other) => isShorter(other, way)));
  }

  const inTime = (state, rule, duration) => state[rule.age] + duration <= rule.delay[1];

  /** The followers that miss their deadline in that time, whatever the net's own transitions must do. */
  const lateFollowers = (state, duration) =>
    enabled(state)
      .filter(({ follower, causes }) => follower && !causes.some((rule) => inTime(state, rule, duration)))
      .map(({ name }) => ({ kind: 'too-late', subject: name }));

  /** Ages `next`, a copy of `state`. False if a transition must fire first. */
  function elapse(state, next, duration, findings) {
    for (const transition of transitions) {
      const { causes, checks, follower, name } = transition;
      const overdue = isEnabled(state, transition) && !causes.some((rule) => inTime(state, rule, duration));
      if (overdue && !follower) return false;
      const expired = checks.some((rule) => state[rule.age] !== INACTIVE && !inTime(state, rule, duration));
      if (overdue || expired) findings.push({ kind: 'too-late', subject: name });
    }
    for (const { age, delay, check } of rules) {
      const limit = check ? oldest(delay) : Math.min(oldest(delay), delay[1]);
      if (state[age] !== INACTIVE) next[age] = Math.min(state[age] + duration, limit);
    }
    return true;
  }

  const firable = (state) =>
    enabled(state).filter(({ follower, causes }) => !follower && causes.every((rule) => isRipe(state, rule)));

  return {
    net,
    slots,
    places,
    transitions,
    enabled,
    firable,
    fits,
    refresh,
    moveTokens,
    closure,
    acceptances,
    lateFollowers,
    elapse,
  };
}

/**
 * Unfolds a free-choice STG into acyclic runs: a few rounds of a marked graph, or each way through the next few choices
 * from every marking in which only choices are left.
 *
 * Invariant: the events of a run are listed with each after its causes.
 */
import { type Bit, type Bounds, isDriven, isTimed, type Net, placeNeighbours } from 'rubato-eda/model';
import { TUNING } from './tuning.ts';

export interface Event {
  readonly transition: number;
  /** The events that gave its tokens, or -1 for a token of the start. */
  readonly causes: readonly (readonly [event: number, delay: Bounds])[];
  /** Whether the states around it are to be looked at. The others only give it a past and a future. */
  readonly studied: boolean;
}

/** One way through the net's choices, with events in a causal order. */
export interface Run {
  readonly values: readonly Bit[];
  readonly events: readonly Event[];
  /** When its first tokens arrive: all at time 0, or each at any time. `untimed` if delays are not to be used. */
  readonly start: 'together' | 'unknown' | 'untimed';
  /** An event before which no state is looked at, since too little is known of their timing. */
  readonly floor?: number;
}

export class OutsideClass extends Error {}

const { warmUp, studied, future } = TUNING.rounds;

/** The rounds of a marked graph: from the very start, and from any later round. */
function rounds(net: Net, producers: readonly number[][]): Run[] {
  const order = new Set<number>();
  for (let before = -1; before < order.size; ) {
    before = order.size;
    for (const [index, { rules }] of net.transitions.entries()) {
      if (rules.every(({ place, check }) => check || net.places[place].marked || order.has(producers[place][0])))
        order.add(index);
    }
  }
  if (order.size < net.transitions.length) throw new OutsideClass('a cycle of the net has no token');
  const position = new Map([...order].map((index, at) => [index, at]));
  const values = net.signals.map(({ initial }) => initial);
  const run = (start: Run['start'], first: number, last: number): Run => {
    const events = Array.from({ length: last + future }, (_, round) =>
      [...order].map((transition): Event => {
        const causes = net.transitions[transition].rules
          .filter(({ check }) => !check)
          .map(({ place, delay }) => {
            const earlier = round - Number(net.places[place].marked);
            return [earlier < 0 ? -1 : earlier * order.size + (position.get(producers[place][0]) ?? 0), delay] as const;
          });
        return { transition, causes, studied: round >= first && round < last };
      }),
    );
    return { values, events: events.flat(), start };
  };
  return isTimed(net)
    ? [run('together', 0, warmUp), run('unknown', warmUp, warmUp + studied)]
    : [run('untimed', 0, 1 + studied)];
}

/** A run that is being played: for each marked place, the event that gave its token. */
interface TokenGame {
  readonly tokens: Map<number, number>;
  readonly values: Bit[];
  readonly events: Event[];
}

/** From each marking in which only choices are left, every way through the next few of them. */
function branches(net: Net, consumers: readonly number[][]): Run[] {
  const { transitions } = net;
  const enabledIn = ({ tokens }: TokenGame): number[] =>
    [...new Set([...tokens.keys()].flatMap((place) => consumers[place]))]
      .filter((index) => transitions[index].rules.every(({ place, check }) => check || tokens.has(place)))
      .sort((a, b) => a - b);
  const rivalsOf = (index: number, enabled: readonly number[]): number[] =>
    enabled.filter((other) => transitions[index].rules.some(({ place }) => consumers[place].includes(other)));
  const fire = ({ tokens, values, events }: TokenGame, index: number): void => {
    const { rules, post, signal, name } = transitions[index];
    events.push({
      transition: index,
      studied: true,
      causes: rules.filter(({ check }) => !check).map(({ place, delay }) => [tokens.get(place) ?? -1, delay]),
    });
    for (const { place } of rules) tokens.delete(place);
    for (const place of post.filter((each) => consumers[each].length > 0)) {
      if (tokens.has(place))
        throw new OutsideClass(
          `without its delays, the net puts a second token on ${net.places[place].name} with ${name}`,
        );
      tokens.set(place, events.length - 1);
    }
    if (signal >= 0) values[signal] = values[signal] ? 0 : 1;
  };
  /** Fires all that has no rival, and gives the rivals of the next choice. */
  const settle = (game: TokenGame): number[] => {
    for (let firings = 0; ; firings++) {
      const enabled = enabledIn(game);
      const alone = enabled.filter((index) => rivalsOf(index, enabled).length === 1);
      const next =
        alone.find((index) => transitions[index].rules.every(({ place }) => consumers[place].length === 1)) ?? alone[0];
      if (firings > TUNING.loopAfterRounds * transitions.length) {
        if (alone.length === enabled.length) return [];
        throw new OutsideClass('a loop runs beside a choice');
      }
      if (next !== undefined) {
        fire(game, next);
        continue;
      }
      const output = enabled.find((index) => isDriven(net, transitions[index]));
      if (output !== undefined) throw new OutsideClass(`the output ${transitions[output].name} takes part in a choice`);
      return enabled.length > 0 ? rivalsOf(enabled[0], enabled) : [];
    }
  };
  const copy = ({ tokens, values, events }: TokenGame): TokenGame => ({
    tokens: new Map(tokens),
    values: [...values],
    events: [...events],
  });
  const restart = ({ tokens, values }: TokenGame): TokenGame => ({
    tokens: new Map([...tokens.keys()].map((place) => [place, -1])),
    values: [...values],
    events: [],
  });
  const keyOf = ({ tokens, values }: TokenGame): string => `${[...tokens.keys()].sort()} ${values}`;
  const first: TokenGame = {
    tokens: new Map(
      net.places.flatMap(({ marked }, place) => (marked && consumers[place].length > 0 ? [[place, -1]] : [])),
    ),
    values: net.signals.map(({ initial }) => initial),
    events: [],
  };
  const starts = new Map([[keyOf(first), first]]);
  const runs: Run[] = [];
  const timed = isTimed(net);
  const follow = (game: TokenGame, run: Omit<Run, 'events'>, depth: number): void => {
    const rivals = settle(game);
    if (!starts.has(keyOf(game))) starts.set(keyOf(game), restart(game));
    if (runs.length > TUNING.mostRuns) throw new OutsideClass('it has too many concurrent choices');
    if (depth === 0 || rivals.length === 0) runs.push({ ...run, events: game.events });
    for (const index of depth > 0 ? rivals : []) {
      const next = copy(game);
      fire(next, index);
      const floor = run.start === 'unknown' && depth === TUNING.choicesPerRun - 1 ? { floor: game.events.length } : {};
      follow(next, { ...run, ...floor }, depth - 1);
    }
  };
  for (const start of starts.values())
    follow(copy(start), { values: start.values, start: timed ? 'unknown' : 'untimed' }, TUNING.choicesPerRun);
  if (timed) follow(copy(first), { values: first.values, start: 'together' }, TUNING.choicesPerRun - 1);
  return runs.filter(({ start, floor }) => start !== 'unknown' || floor !== undefined);
}

/** Runs whose cuts are all the states of a net. Throws OutsideClass. */
export function unfold(net: Net): Run[] {
  const { producers, consumers } = placeNeighbours(net);
  const choiceFree = net.transitions.every(
    ({ rules }) =>
      rules.length > 0 && rules.every(({ place }) => producers[place].length === 1 && consumers[place].length === 1),
  );
  return choiceFree ? rounds(net, producers) : branches(net, consumers);
}

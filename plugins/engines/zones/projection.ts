/**
 * The state graph of a net, projected onto a few of its signals without contracting the net. After Mercer, Myers,
 * Yoneda and Zheng, "Modular synthesis of timed circuits using partial orders on LPNs".
 *
 * Invariant: the edges of those signals, and all that enables an output among them, keep every order that a run can
 * give them. Partial order reduction leaves out only orders of the rest.
 */
import { KeyTable } from 'rubato-eda/kernel';
import type { Finding, Focus, Focused, Net, SearchOptions } from 'rubato-eda/model';
import { compileAlone } from './alone.ts';
import { Excitation } from './excitation.ts';
import { watchAlone } from './explore.ts';
import { searchReduced } from './reduction/reduced-search.ts';
import { searchFully } from './search/search.ts';
import { type Observer, Space } from './search/space.ts';
import { anyOf, bitAt, bitIs } from './system/condition.ts';

/**
 * The graph of a few signals inside a net: one state for each pair of their values and the excitation of the outputs
 * among them. Only their edges keep their order, so the rest of the net is run in few orders.
 */
export function exploreProjection(
  net: Net,
  { signals, outputs, reduce = true }: Focus,
  options: SearchOptions = {},
): Focused {
  const alone = compileAlone(net);
  const { machine, labelled } = alone;
  const words = Math.max(1, Math.ceil(signals.length / 32));
  const own = labelled.filter(({ signal }) => signal < 0 || outputs.includes(signal));
  let space = new Space(machine, options);
  let watch = watchAlone(net, alone, space);
  const begin = (): [Space, Observer] => {
    space = new Space(machine, options);
    watch = watchAlone(net, alone, space);
    return [space, watch.observer];
  };
  // Only the bits that this reads matter. Each comes twice, since `anyOf` makes a plain literal of a single one.
  const anyEdge = anyOf([...signals, ...signals].map((signal) => bitIs(signal, 1)));
  // What enables an output is seen with the signals too.
  const seen = anyOf([anyEdge, ...own.flatMap(({ signal, condition }) => (signal < 0 ? [] : condition))]);
  const reduced = reduce ? searchReduced(machine, [seen], begin) : undefined;
  if (!reduced) searchFully(...begin(), options.zones);
  const findings = watch.sightings.list.map(({ fault }): Finding => fault);
  if (findings.some(({ kind }) => kind === 'unsafe' || kind === 'inconsistent')) return { status: 'failed', findings };
  if (space.limit) return { status: 'limit', reason: space.limit, findings };

  const excitation = new Excitation(
    space,
    own.map((step) => ({ ...step, signal: signals.indexOf(step.signal) })),
    words,
  );
  // A projected state has three parts: the values, the enabled signals and the excited ones.
  const table = new KeyTable(3 * words);
  const key = new Int32Array(machine.words);
  const row = new Uint32Array(3 * words);
  const classes = Int32Array.from({ length: space.states.size }, (_, state) => {
    space.states.read(state, key);
    row.fill(0);
    for (const [at, signal] of signals.entries()) row[at >>> 5] |= bitAt(key, signal) << at;
    excitation.addEnabled(key, row, words);
    excitation.addExcited(key, row, 2 * words);
    return table.add(new Int32Array(row.buffer));
  });
  const transitionOf = new Map([...alone.steps].map(([index, { effect }]) => [effect, index]));
  const leaving = Array.from({ length: table.size }, () => new Map<string, [number, number]>());
  const { items } = space.edges;
  for (const [state, from] of classes.entries()) {
    for (let edge = space.latestEdges.items[state]; edge >= 0; edge = items[edge]) {
      const fired = transitionOf.get(machine.moves[items[edge + 1]].effects[0]);
      const to = classes[items[edge + 2]];
      if (fired !== undefined && to !== from) leaving[from].set(`${fired} ${to}`, [fired, to]);
    }
  }
  const edges = leaving.flatMap((each) => [...each.values()]);
  const start = new Uint32Array(table.size + 1);
  for (const [state, { size }] of leaving.entries()) start[state + 1] = start[state] + size;
  const part = (which: number): Uint32Array =>
    Uint32Array.from(
      { length: table.size * words },
      (_, at) => table.keys[(3 * Math.floor(at / words) + which) * words + (at % words)],
    );
  return {
    status: 'complete',
    findings,
    states: space.states.size,
    net: {
      name: net.name,
      signals: signals.map((signal) =>
        outputs.includes(signal) ? net.signals[signal] : { ...net.signals[signal], kind: 'input' },
      ),
      places: [],
      transitions: net.transitions.map(({ name, signal, edge }) => ({
        name,
        signal: signals.indexOf(signal),
        edge,
        rules: [],
        post: [],
      })),
    },
    graph: {
      size: table.size,
      signalCount: signals.length,
      keys: part(0),
      keyWords: words,
      signalWords: words,
      enabled: part(1),
      excited: part(2),
      edges: {
        start,
        transition: Uint32Array.from(edges, ([fired]) => fired),
        target: Uint32Array.from(edges, ([, to]) => to),
      },
    },
  };
}

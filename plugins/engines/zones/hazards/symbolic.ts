/**
 * A conservative check that a timed netlist has no hazard, which allows loops among its inner nets.
 * After Béal, Yoneda and Myers, "Hazard checking of timed asynchronous circuits revisited", with an interval for each
 * timer in place of their difference bounds.
 *
 * Each state of the specification has one symbolic state of the circuit: for every net, the value that it is heading
 * for, and when it may still get there. An edge of the specification runs forward through the gates, loops included,
 * and an edge of an output also runs backward, to the nets that it must have waited for.
 *
 * Invariant: a symbolic state holds every state that the circuit can have there, so where no alarm is raised, no run
 * has a hazard.
 */
import {
  type Design,
  isDriven,
  isEnabled,
  type Net,
  type Netlist,
  type StateGraph,
  UNBOUNDED,
  type Verdict,
  type VerifyOptions,
} from 'rubato-eda/model';
import { explore } from '../explore.ts';
import { HAZARD_CHECKS } from '../tuning.ts';
import { Alarms, declined, earlyVerdict, GateTable, judgeable } from './cells.ts';

const METHOD = 'the symbolic check';

/** Times count from the edge that led to the state. A signal of the specification keeps its value until its edge. */
interface Symbolic {
  readonly heading: Uint8Array;
  /** The net may not have switched yet. */
  readonly open: Uint8Array;
  /** For each net, and after those for each transition of the environment, the least time until it switches. */
  readonly soonest: Float64Array;
  readonly latest: Float64Array;
  joins: number;
}

class SymbolicCheck {
  readonly alarms = new Alarms();
  private readonly spec: Net;
  private readonly graph: StateGraph;
  private readonly tables: readonly GateTable[];
  private readonly drivers: ReadonlyMap<number, GateTable>;
  private readonly readers: readonly GateTable[][];
  private readonly initial: Uint8Array;
  private readonly states = new Map<number, Symbolic>();

  constructor(spec: Net, graph: StateGraph, { gates }: Netlist) {
    const nets = new Map(
      [...spec.signals, ...gates.map(({ output, initial }) => ({ name: output, initial }))].map(({ name, initial }) => [
        name,
        initial,
      ]),
    );
    const indices = new Map([...nets.keys()].map((name, index) => [name, index]));
    this.spec = spec;
    this.graph = graph;
    this.initial = Uint8Array.from(nets.values());
    this.tables = gates.map((gate) => new GateTable(gate, (name) => indices.get(name) ?? 0));
    this.drivers = new Map(this.tables.map((table) => [table.net, table]));
    this.readers = [...indices.values()].map((net) => this.tables.filter(({ inputs }) => inputs.includes(net)));
  }

  /** The row that a gate is heading for, and its inputs that may lag. */
  private rowOf(table: GateTable, { heading, open }: Symbolic): [row: number, open: number] {
    const waiting = table.inputs.reduce(
      (bits, net, at) => (net < this.spec.signals.length && open[net] ? bits | (1 << at) : bits),
      0,
    );
    return [table.pack(heading) ^ waiting, table.pack(open) & ~waiting];
  }

  private forward(state: Symbolic, first: readonly GateTable[]): void {
    const { heading, open, soonest, latest } = state;
    const pending = new Set(first);
    for (const table of pending) {
      pending.delete(table);
      const { net, gate, inputs } = table;
      const [row, lagging] = this.rowOf(table, state);
      if (table.next(row) === heading[net]) continue;
      if (open[net]) {
        this.alarms.raise(gate, 'hazard', 'may be sent back before it has switched');
        return;
      }
      const [lower, upper] = heading[net] ? gate.fall : gate.rise;
      const causes = inputs.filter((_, at) => (lagging >> at) & 1);
      // It is excited at once unless it has to wait for some net that is still on its way.
      const needed = table.mustHaveArrived(row, lagging);
      heading[net] ^= 1;
      open[net] = 1;
      soonest[net] = lower + Math.max(0, ...needed.map((cause) => soonest[cause]));
      latest[net] = upper + Math.max(0, ...causes.map((cause) => latest[cause]));
      if (net >= this.spec.signals.length) for (const reader of this.readers[net]) pending.add(reader);
    }
  }

  private check(state: Symbolic, at: number): void {
    for (const table of this.tables) {
      const { net, gate } = table;
      const [row, open] = this.rowOf(table, state);
      if (table.mayShort(row, open)) this.alarms.raise(gate, 'short', 'may have set and reset on together');
      else if (table.mayTurn(row, open, open))
        this.alarms.raise(gate, 'hazard', 'may be driven the wrong way by an input that lags');
      else if (net < this.spec.signals.length && isEnabled(this.graph, at, net) !== (state.open[net] === 1)) {
        this.alarms.raise(
          gate,
          state.open[net] ? 'unexpected-output' : 'missing-output',
          `may be driven when the specification ${state.open[net] ? 'does not expect it' : 'expects the opposite'}`,
        );
      }
    }
  }

  private fire(before: Symbolic, index: number): Symbolic {
    const width = this.initial.length;
    const { signal, post, rules } = this.spec.transitions[index];
    const state = {
      heading: before.heading.slice(),
      open: before.open.slice(),
      soonest: before.soonest.slice(),
      latest: before.latest.slice(),
      joins: 0,
    };
    const { heading, open, soonest, latest } = state;
    const driver = this.drivers.get(signal);
    const [least, most] = driver ? [soonest[signal], latest[signal]] : [soonest[width + index], Infinity];
    for (let net = 0; net < soonest.length; net++)
      soonest[net] = most === Infinity ? 0 : Math.max(0, soonest[net] - most);
    for (let net = 0; net < width; net++) {
      latest[net] -= least;
      if (latest[net] < 0 && net >= this.spec.signals.length) open[net] = 0;
      latest[net] = open[net] ? Math.max(0, latest[net]) : 0;
    }
    const proven = [signal];
    while (proven.length > 0) {
      const table = this.drivers.get(proven.pop() ?? -1);
      for (const net of table?.mustHaveArrived(...this.rowOf(table, state)) ?? []) {
        open[net] = latest[net] = soonest[net] = 0;
        proven.push(net);
      }
    }
    for (const [other, transition] of this.spec.transitions.entries()) {
      const fed = transition.rules.filter(({ place, check }) => !check && post.includes(place));
      if (fed.length > 0 || transition.rules.some(({ place }) => rules.some((rule) => rule.place === place)))
        soonest[width + other] = Math.max(0, ...fed.map(({ delay }) => delay[0]));
    }
    if (signal < 0) return state;
    if (driver) open[signal] = latest[signal] = soonest[signal] = 0;
    else heading[signal] ^= 1;
    const readers = this.readers[signal];
    const targets = readers.map(({ net }) => heading[net]);
    this.forward(state, readers);
    for (const [at, table] of readers.entries()) {
      const [row, lagging] = this.rowOf(table, state);
      if (heading[table.net] === targets[at] && table.mayTurn(row, 1 << table.inputs.indexOf(signal), lagging))
        this.alarms.raise(table.gate, 'hazard', 'may be driven the wrong way while an input lags');
    }
    return state;
  }

  /** Widens a state to hold another, and says whether that changed it. */
  private join(known: Symbolic, more: Symbolic): boolean {
    const other = this.tables.find(({ net }) => known.heading[net] !== more.heading[net]);
    if (other) this.alarms.raise(other.gate, 'hazard', 'has no one value for each state of the specification');
    known.joins++;
    const widen = known.joins > HAZARD_CHECKS.joinsBeforeWidening;
    let changed = false;
    for (let at = 0; at < known.soonest.length; at++) {
      const sooner = more.soonest[at] < known.soonest[at];
      const later = more.latest[at] > known.latest[at];
      changed ||= sooner || later || more.open[at] > known.open[at];
      if (sooner) known.soonest[at] = widen ? 0 : more.soonest[at];
      if (later) known.latest[at] = widen ? Infinity : more.latest[at];
      if (more.open[at]) known.open[at] = 1;
    }
    return changed;
  }

  run(): void {
    const { initial, spec, states } = this;
    const { start, target, transition } = this.graph.edges;
    const first = {
      heading: initial.slice(),
      open: new Uint8Array(initial.length),
      soonest: new Float64Array(initial.length + spec.transitions.length),
      latest: new Float64Array(initial.length),
      joins: 0,
    };
    // A gate that the initial values excite is on its way, even if the changes of other gates will send it back.
    for (const table of this.tables) {
      const { net, gate } = table;
      if (table.next(table.pack(initial)) === initial[net]) continue;
      first.heading[net] ^= 1;
      first.open[net] = 1;
      [first.soonest[net], first.latest[net]] = initial[net] ? gate.fall : gate.rise;
    }
    this.forward(first, this.tables);
    states.set(0, first);
    const pending = new Map(states);
    for (const [at, state] of pending) {
      pending.delete(at);
      this.check(state, at);
      for (let edge = start[at]; edge < start[at + 1] && this.alarms.size === 0; edge++) {
        const next = this.fire(state, transition[edge]);
        const known = states.get(target[edge]);
        if (!known) states.set(target[edge], next);
        const changed = !known || this.join(known, next);
        if (changed) pending.set(target[edge], known ?? next);
      }
    }
  }
}

export function verifySymbolically(design: Design, options: VerifyOptions = {}): Verdict {
  const netlist = judgeable(design, options);
  if (typeof netlist === 'string') return declined(METHOD, netlist);
  const settled = earlyVerdict(METHOD, design, options);
  if (settled) return settled;
  const driven = new Set(netlist.gates.map(({ output }) => output));
  const assumed = new Map(netlist.environment.map(({ transition, delay }) => [transition, delay]));
  if (design.spec.signals.some(({ name, kind }) => kind !== 'input' && !driven.has(name)))
    return declined(METHOD, 'a signal of the specification has no gate');
  // Gates need not keep to the bounds that the specification gives its outputs, so those are not relied on.
  const transitions = design.spec.transitions.map((each) => {
    const delay = isDriven(design.spec, each) ? UNBOUNDED : assumed.get(each.name);
    return delay ? { ...each, rules: each.rules.map((rule) => (rule.check ? rule : { ...rule, delay })) } : each;
  });
  const spec = { ...design.spec, transitions };
  const explored = explore(spec, { ...options, traces: false });
  if (explored.status === 'limit') return declined(METHOD, explored.reason);
  if (explored.status === 'failed' || explored.findings.length > 0)
    return declined(METHOD, `with outputs of any delay: ${explored.findings[0].message}`);
  const check = new SymbolicCheck(spec, explored.graph, netlist);
  check.run();
  return check.alarms.verdict(METHOD, explored.states);
}

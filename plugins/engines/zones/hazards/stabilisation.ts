/**
 * A conservative check that a timed netlist has no hazard.
 * After Nelson, Myers and Yoneda, "Efficient verification of hazard-freedom in gate-level timed asynchronous circuits".
 *
 * Only the complex gates are explored. In each of their states an inner node has a settled value, and is either known
 * to have it or may still lag. If no node is sent back while it may lag, and no move of a lagging node can turn a gate
 * away from its settled value, then every node switches once for each change, within its longest path.
 */
import type { Design, Verdict, VerifyOptions } from 'rubato-eda/model';
import type { Space } from '../search/space.ts';
import { bitAt } from '../system/condition.ts';
import type { Move } from '../system/machine.ts';
import { HAZARD_CHECKS } from '../tuning.ts';
import { searchDesign } from '../verify.ts';
import { Alarms, declined, earlyVerdict, GateTable, judgeable } from './cells.ts';
import { collapse } from './complex-gates.ts';

const METHOD = 'stabilisation';

interface Edge {
  readonly from: number;
  readonly to: number;
  readonly move: Move;
}

/**
 * The edges that may come within `settles` ticks of a change of a node. For each state and each enabled action it
 * keeps the least time from that change to the action's firing, over all paths.
 */
function earlyEdges(
  leaving: readonly Edge[][],
  enabled: readonly number[][],
  lower: readonly number[],
  changes: readonly Edge[],
  settles: number,
): Set<Edge> {
  const early = new Set<Edge>();
  const soonest = new Map<number, number[]>();
  const pending = new Set<number>();
  const arrive = ({ from, to, move }: Edge, now: number, before?: readonly number[]): void => {
    const times = enabled[to].map((action) => {
      const old = move.restarts.has(action) ? -1 : enabled[from].indexOf(action);
      return old < 0 ? now + lower[action] : Math.max(now, before?.[old] ?? 0);
    });
    const known = soonest.get(to);
    if (known?.every((time, at) => time <= times[at])) return;
    soonest.set(to, known ? times.map((time, at) => Math.min(time, known[at])) : times);
    pending.add(to);
  };
  for (const edge of changes) arrive(edge, 0);
  for (const state of pending) {
    pending.delete(state);
    const times = soonest.get(state) ?? [];
    for (const edge of leaving[state]) {
      const now = times[enabled[state].indexOf(edge.move.action)];
      if (now > settles) continue;
      early.add(edge);
      arrive(edge, now, times);
    }
  }
  return early;
}

function readSpace(
  { machine, states, edges, latestEdges }: Space,
  width: number,
): { leaving: Edge[][]; enabled: number[][]; values: Uint8Array } {
  const key = new Int32Array(machine.words);
  const list = new Int32Array(machine.system.actions.length);
  const wires = [...machine.system.wires.keys()];
  const values = new Uint8Array(states.size * width);
  const leaving: Edge[][] = [];
  const enabled: number[][] = [];
  for (let from = 0; from < states.size; from++) {
    states.read(from, key);
    for (const [net, bit] of wires.entries()) values[from * width + net] = bitAt(key, bit);
    enabled.push([...list.subarray(0, machine.enabledIn(key, list))]);
    leaving.push([]);
    for (let edge = latestEdges.items[from]; edge >= 0; edge = edges.items[edge])
      leaving[from].push({ from, to: edges.items[edge + 2], move: machine.moves[edges.items[edge + 1]] });
  }
  return { leaving, enabled, values };
}

export function verifyByStabilisation(design: Design, options: VerifyOptions = {}): Verdict {
  const netlist = judgeable(design, options);
  if (typeof netlist === 'string') return declined(METHOD, netlist);
  const settled = earlyVerdict(METHOD, design, options);
  if (settled) return settled;
  const { complex, inner } = collapse(
    netlist,
    new Map(design.spec.signals.map(({ name, initial }) => [name, initial])),
  );
  const { verdict, space } = searchDesign(
    { spec: design.spec, netlist: { ...netlist, gates: complex } },
    { ...options, glitches: 'any', promptOutputs: true },
  );
  if (verdict.status !== 'pass')
    return {
      ...verdict,
      exact: false,
      method: METHOD,
      findings: verdict.findings.map(({ trace: _, ...finding }) => finding),
    };

  const { wires, actions, scale } = space.machine.system;
  const indices = new Map(
    [...wires.values(), ...inner.map(({ gate }) => gate.output)].map((name, index) => [name, index]),
  );
  const netOfBit = new Map([...wires.keys()].map((bit, net) => [bit, net]));
  const width = indices.size;
  if (width * space.states.size > HAZARD_CHECKS.mostNetValues) return declined(METHOD, 'it has too many states');
  const tables = new Map(
    netlist.gates.map((gate) => [indices.get(gate.output), new GateTable(gate, (name) => indices.get(name) ?? 0)]),
  );
  const nodes = inner.flatMap(({ gate }) => tables.get(indices.get(gate.output)) ?? []);
  const { leaving, enabled, values } = readSpace(space, width);
  for (let state = 0; state < leaving.length; state++)
    for (const node of nodes) values[state * width + node.net] = node.next(node.pack(values, state * width));
  const changes = ({ from, to }: Edge, net: number): boolean => values[from * width + net] !== values[to * width + net];
  const lagging = new Uint8Array(values.length);
  if (nodes.some(({ net, gate }) => values[net] !== gate.initial))
    return declined(METHOD, 'an inner gate is excited at the start');
  const edges = leaving.flat();
  const lower = actions.map((action) => action.lower);
  const early = nodes.map(({ net }, at) =>
    inner[at].settles === Infinity
      ? undefined
      : earlyEdges(
          leaving,
          enabled,
          lower,
          edges.filter((edge) => changes(edge, net)),
          scale.toTicks(inner[at].settles),
        ),
  );

  /** The nodes that may lag at the moment of an edge: timing has not settled them, and its gate did not need them. */
  const laggingAt = (edge: Edge): Uint8Array => {
    const open = lagging.slice(edge.from * width, (edge.from + 1) * width);
    for (const [at, { net }] of nodes.entries()) if (early[at]?.has(edge) === false) open[net] = 0;
    const proven = [netOfBit.get(actions[edge.move.action].effect.flips?.wire ?? -1)];
    while (proven.length > 0) {
      const table = tables.get(proven.pop());
      for (const net of table?.mustHaveArrived(table.pack(values, edge.from * width), table.pack(open)) ?? []) {
        open[net] = 0;
        proven.push(net);
      }
    }
    return open;
  };
  // A node that lags at an edge, or that the edge changes, may lag in the state after it.
  const pending = new Set(leaving.keys());
  for (const state of pending) {
    pending.delete(state);
    for (const edge of leaving[state]) {
      const open = laggingAt(edge);
      for (const { net } of nodes) {
        if (lagging[edge.to * width + net] || !(open[net] || changes(edge, net))) continue;
        lagging[edge.to * width + net] = 1;
        pending.add(edge.to);
      }
    }
  }

  const alarms = new Alarms();
  const ports = new Uint8Array(width).fill(1, 0, wires.size);
  for (const table of tables.values()) {
    for (let offset = 0; offset < values.length; offset += width) {
      const row = table.pack(values, offset);
      const open = table.pack(lagging, offset);
      if (table.mayShort(row, open)) alarms.raise(table.gate, 'short', 'may have set and reset on together');
      else if (table.mayTurn(row, open, open))
        alarms.raise(table.gate, 'hazard', 'may be driven the wrong way by an input that lags');
    }
  }
  for (const edge of edges) {
    const open = laggingAt(edge);
    for (const table of tables.values()) {
      const before = table.pack(values, edge.from * width);
      const after = table.pack(values, edge.to * width);
      if (before === after) continue;
      const flipped = (before ^ after) & table.pack(ports);
      if (table.next(before) !== table.next(after)) {
        if (open[table.net]) alarms.raise(table.gate, 'hazard', 'may be sent back before it has switched');
      } else if (table.mayTurn(after, flipped, table.pack(open) | ((before ^ after) & ~flipped)))
        alarms.raise(table.gate, 'hazard', 'may be driven the wrong way while an input lags');
    }
  }
  return alarms.verdict(METHOD, space.states.size);
}

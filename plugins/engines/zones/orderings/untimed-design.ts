// A design with its delays ignored, ready to be searched or to have a run played on it.
import type { Bounds, Design, Net, Trace, VerifyOptions } from 'rubato-eda/model';
import { traceOf } from '../search/trace.ts';
import { type ClosedSystem, compileDesign } from '../system/compile-design.ts';
import { Machine, type Move } from '../system/machine.ts';
import { Edges } from './edges.ts';

/** No lower bound, so that every order is possible. Of the upper bound, only whether there is one still counts. */
const anyOrder = ([, upper]: Bounds): Bounds => [0, upper < Infinity ? 1 : Infinity];

function inAnyOrder(net: Net): Net {
  const transitions = net.transitions.map((transition) => ({
    ...transition,
    rules: transition.rules.map((rule) => ({ ...rule, delay: anyOrder(rule.check ? [0, Infinity] : rule.delay) })),
  }));
  return { ...net, transitions };
}

function withoutDelays({ spec, netlist, modules }: Design): Design {
  const untimed = { spec: inAnyOrder(spec), modules: modules?.map(inAnyOrder) };
  if (!netlist) return untimed;
  const gates = netlist.gates.map((gate) => ({ ...gate, rise: anyOrder(gate.rise), fall: anyOrder(gate.fall) }));
  const environment = netlist.environment.map((each) => ({ ...each, delay: anyOrder(each.delay) }));
  return { ...untimed, netlist: { ...netlist, gates, environment } };
}

export class UntimedDesign {
  readonly design: Design;
  readonly closed: ClosedSystem;
  readonly machine: Machine;
  readonly edges: Edges;
  /** The moves of each trace that was made here. */
  private readonly runs = new WeakMap<Trace, readonly Move[]>();

  constructor(design: Design, { glitches }: VerifyOptions) {
    this.design = design;
    this.closed = compileDesign(withoutDelays(design), { glitches });
    this.machine = new Machine(this.closed.system);
    this.edges = new Edges(this.closed.system, this.closed.insideModules);
  }

  traceOf(moves: readonly Move[]): Trace {
    const trace = traceOf(
      this.machine,
      moves.map((move) => ({ move, ticks: 0 })),
      false,
    );
    this.runs.set(trace, moves);
    return trace;
  }

  movesOf(trace: Trace): readonly Move[] {
    const moves = this.runs.get(trace);
    if (!moves) throw new Error('the trace is of another design');
    return moves;
  }
}

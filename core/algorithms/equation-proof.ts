// Proves equations in the form in which they are written out: each one gate, with one delay for each edge.
import { type Bounds, sameBounds } from '../model/bounds.ts';
import { type Logic, logicNetlist } from '../model/logic.ts';
import { fingerprint, isDriven, isTimed, type Net, withoutDelays } from '../model/net.ts';
import { hasEdges, type StateGraph } from '../model/state-graph.ts';
import type { Finding } from '../model/trace.ts';
import type { Design, Verdict } from '../model/verification.ts';
import { meetsObligations } from './graph-obligations.ts';
import { refines } from './refinement.ts';

export interface Equations {
  /** The user's specification. */
  readonly spec: Net;
  /** The specification with its inserted signals, and its state graph if that is known. */
  readonly net: Net;
  readonly graph?: StateGraph;
  readonly logic: Logic;
}

function undriven(net: Net, { equations }: Logic): Finding[] {
  const equated = new Set(equations.map(({ signal }) => signal));
  const missing = net.signals.filter(({ name, kind }) => kind !== 'input' && !equated.has(name));
  return missing.map(({ name }) => ({ kind: 'interface', subject: name, message: `No equation drives ${name}.` }));
}

/**
 * Whether the gates take just the times that the net gives their transitions. They do not where the arcs of one edge
 * differ in their bounds, nor after a dummy, since a gate cannot wait for one.
 */
function gatesKeepTime(net: Net, logic: Logic): boolean {
  if (!isTimed(net)) return true;
  const gates = new Map(logicNetlist(net, logic).gates.map((gate) => [gate.output, gate]));
  const afterDummy = new Set(net.transitions.flatMap(({ signal, post }) => (signal < 0 ? post : [])));
  return net.transitions.every((transition) => {
    const gate = isDriven(net, transition) ? gates.get(net.signals[transition.signal].name) : undefined;
    if (!gate) return true;
    const delays: Bounds[] = { '+': [gate.rise], '-': [gate.fall], '~': [gate.rise, gate.fall] }[transition.edge];
    const enabling = transition.rules.filter(({ check }) => !check);
    return enabling.every(
      ({ place, delay }) => !afterDummy.has(place) && delays.every((own) => sameBounds(own, delay)),
    );
  });
}

/**
 * Two steps: the equations do what `net` says, and as gates they do what the user's specification says. Each is read
 * off the state graph if that shows it. Otherwise `verify` decides, and gives the trace.
 * The logic that comes back states the gate delays for which the verdict holds.
 */
export async function proveEquations(
  { spec, net, graph: given, logic }: Equations,
  verify: (design: Design) => Promise<Verdict>,
): Promise<{ verdict: Verdict; logic: Logic }> {
  const print = fingerprint(net);
  const graph = given?.net === print && hasEdges(given) ? given : undefined;
  const findings = undriven(net, logic);
  const status = findings.length > 0 ? 'fail' : 'pass';
  const method = 'a check of every state of the graph';
  let verdict: Verdict = { status, exact: true, method, findings, states: graph?.size ?? 0 };
  if (status === 'pass' && !(graph && meetsObligations(net, graph, logic)))
    verdict = await verify({ spec: net, logic });
  if (verdict.status !== 'pass') return { verdict, logic };

  const same = print === fingerprint(spec) || print === fingerprint(withoutDelays(spec));
  if (gatesKeepTime(net, logic) && (same || (isTimed(net) && graph && refines(net, graph, spec)))) {
    return { verdict, logic };
  }
  const original = isTimed(net) ? spec : withoutDelays(spec);
  const asGates = async (each: Logic) => {
    const closed = await verify({ spec: original, netlist: logicNetlist(net, each) });
    const both = { ...verdict, method: `${verdict.method}, and against the original by ${closed.method}` };
    return { verdict: closed.status === 'pass' ? both : closed, logic: each };
  };
  const widest = await asGates(logic);
  const tight: Logic = { ...logic, delays: 'common' };
  const differs = JSON.stringify(logicNetlist(net, tight)) !== JSON.stringify(logicNetlist(net, logic));
  if (widest.verdict.status === 'pass' || !differs) return widest;
  const narrowest = await asGates(tight);
  return narrowest.verdict.status === 'pass' ? narrowest : widest;
}

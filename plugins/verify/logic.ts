import { reportVerdict, watching } from 'rubato-eda';
import {
  type Design,
  type Finding,
  fingerprint,
  hasEdges,
  isTimed,
  logicNetlist,
  type Net,
  type Verdict,
  withoutDelays,
} from 'rubato-eda/model';
import type { verifyLogicStage } from './index.ts';
import { meetsObligations } from './obligations.ts';
import { refines } from './refinement.ts';

function undriven(net: Net, equated: ReadonlySet<string>): Finding[] {
  const missing = net.signals.filter(({ name, kind }) => kind !== 'input' && !equated.has(name));
  return missing.map(({ name }) => ({ kind: 'interface', subject: name, message: `No equation drives ${name}.` }));
}

/**
 * Two steps: the equations do what `net` says, and `net` does what the user's specification says. Each is read
 * off the state graph if that shows it. Otherwise the verifier decides, and gives the trace.
 */
export const verifyLogic: (typeof verifyLogicStage)['run'] = async (
  { spec, net, logic, graph: given },
  options,
  context,
) => {
  const verifier = await context.engine('verifier');
  const asked = { ...options, ...watching(context) };
  const verify = async (design: Design): Promise<Verdict> =>
    verifier.verifyInParallel?.(design, asked) ?? verifier.verify(design, asked);
  const print = fingerprint(net);
  const graph = given?.net === print && hasEdges(given) ? given : undefined;
  const findings = undriven(net, new Set(logic.equations.map(({ signal }) => signal)));
  let verdict: Verdict = {
    status: 'pass',
    exact: true,
    method: 'a check of every state of the graph',
    findings,
    states: graph?.size ?? 0,
  };
  if (findings.length > 0) verdict = { ...verdict, status: 'fail' };
  else if (!graph || !meetsObligations(net, graph, logic)) verdict = await verify({ spec: net, logic });

  const same = print === fingerprint(spec) || print === fingerprint(withoutDelays(spec));
  if (verdict.status === 'pass' && !same && !(isTimed(net) && graph && refines(net, graph, spec))) {
    const closed = await verify({ spec: isTimed(net) ? spec : withoutDelays(spec), netlist: logicNetlist(net, logic) });
    verdict =
      closed.status === 'pass'
        ? { ...verdict, method: `${verdict.method}, and against the original by ${closed.method}` }
        : closed;
  }
  return { ...reportVerdict(verdict), artifacts: { verdict } };
};

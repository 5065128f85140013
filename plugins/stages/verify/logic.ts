// Verifies equations against the specification.
import { reportProof, reportVerdict, type StageRun, watching } from 'rubato-eda';
import { constraintsOf, isTimed, logicNetlist, proveEquations, type Verdict } from 'rubato-eda/model';
import type { verifyLogicStage } from './declaration.ts';

export const verifyLogic: StageRun<typeof verifyLogicStage> = async (equations, options, context) => {
  const verifier = await context.engine('verifier');
  const asked = { ...options, ...watching(context) };
  const { verdict: found, logic } = await proveEquations(
    equations,
    async (design) => verifier.verifyInParallel?.(design, asked) ?? verifier.verify(design, asked),
  );
  const { spec, net } = equations;
  const constraints = constraintsOf({ spec, netlist: logicNetlist(net, logic), untimed: !isTimed(net) });
  const verdict: Verdict = { ...found, constraints };
  return { ...reportVerdict(verdict), ...reportProof(verdict), artifacts: { verdict, logic } };
};

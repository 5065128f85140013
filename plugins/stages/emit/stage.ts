import { type Diagnostic, RealDelays, type StageRun, watching } from 'rubato-eda';
import { proveEquations } from 'rubato-eda/model';
import type { emitStage } from './declaration.ts';
import { emitLogic, emitNetlist } from './emit.ts';

/** The equations are a by-product of mapping, and not worth a longer search than one step of its repair gets. */
const EQUATION_LIMITS = { maxStates: 1_000_000, maxMegabytes: 1000 };

export const runEmit: StageRun<typeof emitStage> = async (
  { spec, netlist, library, net, graph, logic },
  _,
  context,
) => {
  const json = await context.extension('netlistFormat', 'json');
  const usual = (await RealDelays.of(library, context)).annotate(netlist);
  if (!net || !logic) return emitNetlist(spec, netlist, { library, usual }, 'circuit.prs', json);

  // The equations are a circuit too, of which the proof of the netlist says nothing.
  const verifier = await context.engine('verifier');
  const proof = await proveEquations({ spec, net, graph, logic }, async (design) =>
    verifier.verify(design, { ...EQUATION_LIMITS, ...watching(context) }),
  );
  const { status, findings, reason } = proof.verdict;
  if (status !== 'pass') {
    const { files, diagnostics } = emitNetlist(spec, netlist, { library, usual }, 'circuit.prs', json);
    const omitted: Diagnostic = {
      severity: 'info',
      code: 'emit.no-equations',
      message: 'the equations are not proven on their own, so circuit.prs holds the mapped gates',
      notes: [findings[0]?.message ?? reason ?? 'no verdict'],
    };
    return { files, diagnostics: [...diagnostics, omitted] };
  }
  // Synthesised equations keep circuit.prs, since it is they that spec.g describes.
  const { files, diagnostics } = emitNetlist(spec, netlist, { library, usual }, 'netlist.prs', json);
  return { files: { ...emitLogic(net, proof.logic).files, ...files }, diagnostics };
};

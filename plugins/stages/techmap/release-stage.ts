// The stage `release`: the last circuit, whatever stage made it, can be built, and also starts from its reset.
import {
  InputError,
  RealDelays,
  readQuestion,
  releaseToSearch,
  reportOverloads,
  reportVerdict,
  type StageRun,
  verifyRelease,
  watching,
} from 'rubato-eda';
import { analyseReset, designFingerprint } from 'rubato-eda/model';
import { checkCellsOnly } from './cells-only.ts';
import type { releaseStage } from './declaration.ts';
import { reportUnreset } from './start-up.ts';

export const runRelease: StageRun<typeof releaseStage> = async (inputs, options, context) => {
  const { spec, library } = inputs;
  const realDelays = await RealDelays.of(library, context);
  const netlist = realDelays.completeCorners(inputs.netlist);
  const { reset } = netlist;
  if (!reset) {
    const hint = 'Set techmap.reset, or leave out the stage release.';
    throw new InputError({ code: 'techmap.reset', message: 'the circuit has no reset to release', hint });
  }
  const analysis = analyseReset(netlist, spec.signals, reset);
  const errors = [
    ...(options.cellsOnly ? checkCellsOnly(netlist, library) : []),
    // Otherwise the stage verify has warned of them.
    ...(options.overloads === 'fail' ? reportOverloads(realDelays.overloads(netlist), 'error') : []),
    ...reportUnreset(analysis.unreset),
  ];
  if (errors.length > 0) return { diagnostics: errors };

  const { options: asked, modules } = await readQuestion(options, context);
  const verifier = await context.engine('verifier');
  const { maxStates, maxMegabytes } = options;
  const wait = reset.wait ?? 0;
  const verdict = verifyRelease({ spec, netlist, modules }, analysis, wait, (design) =>
    verifier.verify(design, { ...asked, maxStates, maxMegabytes, ...watching(context) }),
  );
  const metrics = { 'release.wait': wait };
  if (verdict.status === 'pass') {
    const searched = releaseToSearch({ spec, netlist, modules }, analysis, wait);
    return { metrics, artifacts: { release: { design: designFingerprint(spec, inputs.netlist), searched } } };
  }
  const { status, diagnostics = [] } = reportVerdict(verdict);
  const message = (text: string): string => `After the release of ${reset.net}: ${text}`;
  return { status, metrics, diagnostics: diagnostics.map((each) => ({ ...each, message: message(each.message) })) };
};

// The stage `verify`: puts the flow's question to the verifier, at each corner, and lists what a pass rests on.
import {
  checkCells,
  type Diagnostic,
  designsAtCorners,
  joinCorner,
  RealDelays,
  readQuestion,
  reportOverloads,
  reportProof,
  reportVerdict,
  type StageRun,
  watching,
} from 'rubato-eda';
import { constraintsOf, type Design, designFingerprint, formatBounds, type Net, type Verdict } from 'rubato-eda/model';
import { aliasResolver } from './aliases.ts';
import { verifyByBlocks } from './blocks.ts';
import type { verifyStage } from './declaration.ts';
import { measureSeparation } from './extremes.ts';
import { checkPorts } from './ports.ts';

const GLITCHES_ALLOWED: Diagnostic = {
  severity: 'warning',
  code: 'verify.glitches-allowed',
  message: 'inner nets may glitch; only glitches that reach an output were looked for',
};

export const verifyNetlist: StageRun<typeof verifyStage> = async (inputs, settings, context) => {
  const { spec, library, verdict: earlier } = inputs;
  const { timing, measure, blocks, defer, reduction, maxFindings, maxStates, maxMegabytes } = settings;
  const untimed = timing === 'untimed';
  const realDelays = await RealDelays.of(library, context);
  const netlist = realDelays.completeCorners(inputs.netlist);
  const question = await readQuestion(settings, context);
  const resolve = aliasResolver(netlist);
  const separations = question.options.separations.map(({ from, to, within }) => ({
    from: resolve.edges(from),
    to: resolve.edges(to),
    within,
  }));
  const options = { ...question.options, separations, reduction, maxFindings, maxStates, maxMegabytes };
  const verifier = await context.engine('verifier');
  const verify = (design: Design, more = {}): Verdict =>
    verifier.verify(question.pose(design), { ...options, ...more, ...watching(context) });

  const modules = question.modules.map(resolve.net);
  const diagnostics = [...checkPorts(spec, netlist, modules)];
  const specs: [string, Net][] = [];
  for (const [instance, path] of Object.entries(blocks)) specs.push([instance, await question.readNet(path, 'blocks')]);
  const remarks: Diagnostic[] = [];

  const verifyCorner = async (whole: Design, corner: string | undefined): Promise<Verdict> => {
    const remark = (code: string, text: string): void => {
      remarks.push({ severity: 'info', code, message: corner ? `at the corner ${corner}, ${text}` : text });
    };
    const divided = specs.length > 0 ? verifyByBlocks(whole, specs, verify) : undefined;
    const design = divided?.design ?? whole;
    for (const instance of divided?.replaced ?? [])
      remark('verify.method', `the block ${instance} meets ${blocks[instance]}, which stands for it from here on`);
    let verdict = divided?.verdict;
    if (!untimed) verdict ??= await verifier.verifyInParallel?.(design, { ...options, ...watching(context) });
    verdict ??= verify(design);
    for (const { from, to } of verdict.status === 'pass' ? measure : []) {
      const within = measureSeparation(design, resolve.edges(from), resolve.edges(to), (separation) =>
        verify(design, { separations: [separation], maxFindings: 1 }),
      );
      if ('status' in within) return within;
      remark('verify.separation', `from ${from} to ${to}: ${formatBounds(within)}`);
    }
    return verdict;
  };
  const [first, ...others] = designsAtCorners({ spec, netlist, modules });
  let verdict = await verifyCorner(first.design, undefined);
  for (const { corner, design } of untimed ? [] : others) {
    if (verdict.status === 'pass') verdict = joinCorner(verdict, await verifyCorner(design, corner), corner);
  }

  // Any stage may have made the netlist, and a proof of its functions says nothing of cells that have others.
  if (verdict.status === 'pass') checkCells(netlist.gates, library);
  const result = reportVerdict(verdict);
  diagnostics.push(
    ...(result.diagnostics ?? []),
    ...remarks,
    ...reportOverloads(realDelays.overloads(netlist), 'warning'),
    ...realDelays.reportExtrapolation(netlist),
  );
  if (options.glitches === 'outputs') diagnostics.push(GLITCHES_ALLOWED);
  const print = designFingerprint(spec, inputs.netlist);
  const known = earlier?.design === print && earlier.status === 'pass' ? earlier.constraints : undefined;
  const { outputBounds } = options;
  const usual = realDelays.annotate(netlist);
  const constraints = constraintsOf({ spec, netlist, usual, library, modules, untimed, outputBounds }, known);
  verdict = { ...verdict, options, modules, untimed, constraints, design: print };
  // With delays ignored or blocks replaced, no constraint could answer a failure.
  const isDeferred = defer && verdict.status === 'fail' && !untimed && specs.length === 0;
  return {
    ...result,
    ...reportProof(verdict),
    diagnostics,
    artifacts: { verdict },
    ...(isDeferred && { status: 'deferred' }),
  };
};

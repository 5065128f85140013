// Verifies a netlist against the specification, and reports the verdict with all that it rests on.
import {
  checkCells,
  type Diagnostic,
  readQuestion,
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

export const verifyNetlist: StageRun<typeof verifyStage> = async (inputs, settings, context) => {
  const { spec, netlist, library, verdict: earlier } = inputs;
  const { timing, measure, blocks, defer, reduction, maxFindings, maxStates, maxMegabytes } = settings;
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
  const portWarnings = checkPorts(spec, netlist, modules);
  const specs: [string, Net][] = [];
  for (const [instance, path] of Object.entries(blocks)) specs.push([instance, await question.readNet(path, 'blocks')]);
  const divided = specs.length > 0 ? verifyByBlocks({ spec, netlist, modules }, specs, verify) : undefined;
  const design = divided?.design ?? { spec, netlist, modules };
  let verdict = divided?.verdict;
  const diagnostics = (divided?.replaced ?? []).map(
    (instance): Diagnostic => ({
      severity: 'info',
      code: 'verify.method',
      message: `the block ${instance} meets ${blocks[instance]}, which stands for it from here on`,
    }),
  );
  if (timing === 'timed') verdict ??= await verifier.verifyInParallel?.(design, { ...options, ...watching(context) });
  verdict ??= verify(design);

  for (const { from, to } of verdict.status === 'pass' ? measure : []) {
    const within = measureSeparation(design, resolve.edges(from), resolve.edges(to), (separation) =>
      verify(design, { separations: [separation], maxFindings: 1 }),
    );
    if ('status' in within) verdict = within;
    else
      diagnostics.push({
        severity: 'info',
        code: 'verify.separation',
        message: `from ${from} to ${to}: ${formatBounds(within)}`,
      });
  }
  if (options.glitches === 'outputs') {
    diagnostics.push({
      severity: 'warning',
      code: 'verify.glitches-allowed',
      message: 'inner nets may glitch; only glitches that reach an output were looked for',
    });
  }
  // Any stage may have made the netlist, and a proof of its functions says nothing of cells that have others.
  if (verdict.status === 'pass') checkCells(netlist.gates, library);
  const result = reportVerdict(verdict);
  const untimed = timing === 'untimed';
  const print = designFingerprint(spec, netlist);
  const known = earlier?.design === print && earlier.status === 'pass' ? earlier.constraints : undefined;
  const constraints = constraintsOf(
    { spec, netlist, library, modules, untimed, outputBounds: options.outputBounds },
    known,
  );
  verdict = { ...verdict, options, modules, untimed, constraints, design: print };
  return {
    ...result,
    ...reportProof(verdict),
    diagnostics: [...portWarnings, ...(result.diagnostics ?? []), ...diagnostics],
    artifacts: { verdict },
    // With delays ignored or blocks replaced, no constraint could answer this failure.
    ...(defer &&
      verdict.status === 'fail' &&
      timing === 'timed' &&
      Object.keys(blocks).length === 0 && { status: 'deferred' }),
  };
};

import {
  checkCells,
  type Diagnostic,
  formatOf,
  InputError,
  reportProof,
  reportVerdict,
  type SourceFile,
  type StageContext,
  watching,
} from 'rubato-eda';
import {
  constraintsOf,
  type Design,
  delayProblem,
  designFingerprint,
  formatBounds,
  type Net,
  type Separation,
  UNBOUNDED,
  type Verdict,
  withoutDelays,
} from 'rubato-eda/model';
import { aliasResolver } from './aliases.ts';
import { verifyByBlocks } from './blocks.ts';
import { measureSeparation } from './extremes.ts';
import type { verifyStage } from './index.ts';
import { checkPorts } from './ports.ts';

async function readNet(path: string, option: string, context: StageContext): Promise<Net> {
  const source = await context.read(path, { option });
  if (!source)
    throw new InputError({ code: 'file.not-found', message: `verify.${option} names ${path}, which is no file` });
  const include = (name: string, beside: SourceFile) => context.read(name, { beside });
  return (await (await formatOf('specFormat', source, context)).read(source, context, include)).net;
}

function untimed({ spec, netlist, modules }: Design): Design {
  const gates = netlist?.gates.map((gate) => ({ ...gate, rise: UNBOUNDED, fall: UNBOUNDED })) ?? [];
  return {
    spec: withoutDelays(spec),
    netlist: netlist && { ...netlist, gates, environment: [] },
    modules: modules?.map(withoutDelays),
  };
}

export const verifyNetlist: (typeof verifyStage)['run'] = async (inputs, settings, context) => {
  const { spec, netlist, library, verdict: earlier } = inputs;
  const { timing, measure, modules: files, blocks, defer, ...rest } = settings;
  const resolve = aliasResolver(netlist);
  const separations = rest.separations.map(({ from, to, min = 0, max = Infinity }): Separation => {
    const problem = delayProblem([min, max]);
    if (problem)
      throw new InputError({ code: 'flow.bad-option', message: `the separation from ${from} to ${to}: ${problem}` });
    return { from: resolve.edges(from), to: resolve.edges(to), within: [min, max] };
  });
  const options = { ...rest, separations };
  const verifier = await context.engine('verifier');
  const verify = (design: Design, more = {}): Verdict =>
    verifier.verify(timing === 'untimed' ? untimed(design) : design, { ...options, ...more, ...watching(context) });

  const modules: Net[] = [];
  for (const path of files) modules.push(resolve.net(await readNet(path, 'modules', context)));
  const portWarnings = checkPorts(spec, netlist, modules);
  const specs: [string, Net][] = [];
  for (const [instance, path] of Object.entries(blocks)) specs.push([instance, await readNet(path, 'blocks', context)]);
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
  const print = designFingerprint(spec, netlist);
  const known = earlier?.design === print && earlier.status === 'pass' ? earlier.constraints : undefined;
  const constraints = constraintsOf({ spec, netlist, library, modules, untimed: timing === 'untimed' }, known);
  verdict = { ...verdict, options, modules, untimed: timing === 'untimed', constraints, design: print };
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

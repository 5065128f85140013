// The question that a flow puts to the verifier. It is configured once, on `verify`, and mapping asks the same.
import { z } from 'zod';
import { InputError } from '../flow/diagnostic.ts';
import type { SourceFile } from '../flow/source-file.ts';
import type { StageContext } from '../flow/stage.ts';
import { type Design, delayProblem, type Net, type Separation, UNBOUNDED, withoutDelays } from '../model/index.ts';
import { formatOf } from './find-format.ts';
import { timingOption } from './options.ts';

const edge = z.string().regex(/.[+-]$/, 'write an edge, such as req+');
const time = z.number().min(0).max(1e9);

/** The options that say what counts as a failure. A stage that has them takes them over with `optionsFrom: verify`. */
export const questionOptions = {
  timing: timingOption,
  glitches: z
    .enum(['any', 'outputs'])
    .default('any')
    .describe('Fail on any glitch, or only on those that reach an output.'),
  outputBounds: z
    .boolean()
    .default(false)
    .describe('Also fail an output that comes outside the bounds of the specification.'),
  separations: z
    .array(z.strictObject({ from: edge, to: edge, min: time.optional(), max: time.optional() }))
    .default([])
    .describe(
      'Limits on the time from the latest `from` to each `to`, as `{ from, to, min, max }`. An end is an edge, or several as `t+|f+`.',
    ),
  modules: z.array(z.string()).default([]).describe('Specifications that take part as modules, beside the gates.'),
};

type QuestionOptions = z.output<z.ZodObject<typeof questionOptions>>;

export interface VerifierQuestion {
  readonly options: Pick<QuestionOptions, 'glitches' | 'outputBounds'> & {
    readonly separations: readonly Separation[];
  };
  readonly modules: readonly Net[];
  /** The design as the verifier is to see it: without its delays, if they are to be ignored. */
  pose(design: Design): Design;
  /** Reads another specification that an option of the stage names. */
  readNet(path: string, option: string): Promise<Net>;
}

function untimed({ spec, netlist, modules }: Design): Design {
  const gates = netlist?.gates.map((gate) => ({ ...gate, rise: UNBOUNDED, fall: UNBOUNDED, corners: undefined })) ?? [];
  return {
    spec: withoutDelays(spec),
    netlist: netlist && { ...netlist, gates, environment: [], corners: undefined },
    modules: modules?.map(withoutDelays),
  };
}

function separationOf({ from, to, min = 0, max = Infinity }: QuestionOptions['separations'][number]): Separation {
  const problem = delayProblem([min, max]);
  if (problem)
    throw new InputError({ code: 'flow.bad-option', message: `the separation from ${from} to ${to}: ${problem}` });
  return { from, to, within: [min, max] };
}

export async function readQuestion(given: QuestionOptions, context: StageContext): Promise<VerifierQuestion> {
  const readNet = async (path: string, option: string): Promise<Net> => {
    const source = await context.read(path, { option });
    if (!source)
      throw new InputError({ code: 'file.not-found', message: `verify.${option} names ${path}, which is no file` });
    const include = (name: string, beside: SourceFile) => context.read(name, { beside });
    const format = await formatOf('specFormat', source, context);
    return (await format.read(source, context, include)).net;
  };
  const { timing, glitches, outputBounds } = given;
  const options = { glitches, outputBounds, separations: given.separations.map(separationOf) };
  const modules: Net[] = [];
  for (const path of given.modules) modules.push(await readNet(path, 'modules'));
  return { options, modules, pose: (design) => (timing === 'untimed' ? untimed(design) : design), readNet };
}

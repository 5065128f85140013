import { z } from 'zod';

const MAX_ROUNDS = 1000;

const id = z.string().regex(/^[A-Za-z][\w-]*$/, 'an id is a letter, then letters, digits, "-" and "_"');
const setting = z.string().regex(/^[^.]+\..+$/, 'write it as STAGE.OPTION');

const range = z
  .strictObject({ min: z.number().optional(), max: z.number().optional() })
  .refine(({ min, max }) => min !== undefined || max !== undefined, 'give min, max or both')
  .refine(({ min = -Infinity, max = Infinity }) => min <= max, 'min is above max');

const threshold = z.union([z.number(), range], { error: 'give a number, or min and max' });
const thresholds = z.record(z.string(), threshold);
const choices = z.record(setting, z.array(z.unknown()).min(1));

const step = z.strictObject({
  uses: z.string().optional().describe('The stage to run, if the id is not its name. Drops inherited options.'),
  with: z.record(z.string(), z.unknown()).optional().describe('Options of the stage.'),
  before: id.optional().describe('Put it before the stage with this id.'),
  after: id.optional().describe('Put it after the stage with this id.'),
  skip: z.boolean().optional().describe('Keep it in the flow, and do not run it.'),
  optional: z.boolean().optional().describe('Leave it out if nothing gives an artifact that it needs.'),
  remove: z.literal(true).optional().describe('Take it out of the flow.'),
  if: thresholds.optional().describe('Run it only if the metrics so far are within all of these.'),
  insteadOf: z
    .array(id)
    .optional()
    .describe('Run it only if one of these earlier stages reaches a limit, in their place and with their options.'),
  rerunsFrom: id
    .nullable()
    .optional()
    .describe('Let it run the stages from this one up to itself again, on other artifacts; null forbids that.'),
  optionsFrom: id
    .nullable()
    .optional()
    .describe('Give it the options that are set for this stage, where it has them too; null gives it none.'),
  repeat: z
    .strictObject({
      until: thresholds.describe('Stop once the metrics are within all of these.'),
      max: z.int().min(1).max(MAX_ROUNDS).describe('The most rounds. Needing more is a limit.'),
      from: id.optional().describe('The first stage of a round; this one by default.'),
      vary: choices.optional().describe('Options with a value for each round. The last value stays.'),
    })
    .optional()
    .describe('Run it again, on what the last round gave.'),
});

export const flowSchema = z.strictObject({
  format: z.literal(1).optional().describe('The version of the flow format.'),
  summary: z.string().optional().describe('What the flow does, in a line.'),
  extends: z.string().optional().describe('The flow to start from: a built-in one, a file or a package.'),
  plugins: z.array(z.string()).optional().describe('Plugins to load: files, relative to this one, or packages.'),
  engines: z.record(z.string(), z.string()).optional().describe('The engine for each role.'),
  stages: z.record(id, step.nullable()).optional().describe('Stages to add or change, by id, in order.'),
  aliases: z.record(setting, setting).optional().describe('Other names for options.'),
  require: z
    .record(z.string(), threshold.nullable())
    .optional()
    .describe('Thresholds on metrics. A missing metric fails; null drops an inherited threshold.'),
  matrix: choices.optional().describe('Options with several values. Every combination is run.'),
  best: z
    .union([z.string(), z.strictObject({ metric: z.string(), better: z.enum(['lower', 'higher']) })])
    .optional()
    .describe('The metric by which to choose among the points of the matrix that pass.'),
  unverified: z.enum(['fail', 'allow']).optional().describe('What a run is whose last circuit no stage has verified.'),
});

export type FlowData = z.output<typeof flowSchema>;
export type StepData = z.output<typeof step>;
export type Threshold = z.output<typeof threshold>;

// Options that more than one stage has.
import { z } from 'zod';
import type { Bounds, Limits } from '../model/index.ts';
import { DEFAULT_LIMITS, delayProblem } from '../model/index.ts';

/** An option written `[lower, upper]`, where the upper bound may be `inf` or null. */
export const boundsOption = z
  .tuple([z.number(), z.union([z.number(), z.literal('inf'), z.null()])])
  .transform(([lower, upper]): Bounds => [lower, typeof upper === 'number' ? upper : Infinity])
  .superRefine((bounds, context) => {
    const message = delayProblem(bounds);
    if (message) context.addIssue({ code: 'custom', message });
  });

/** The options of any stage that searches a state space. */
export const limitOptions = {
  maxStates: z.int().positive().default(DEFAULT_LIMITS.maxStates).describe('Give up beyond this many states.'),
  maxMegabytes: z
    .int()
    .positive()
    .default(DEFAULT_LIMITS.maxMegabytes)
    .describe('Give up when states and zones take more memory than this.'),
} satisfies Record<keyof Limits, z.ZodType>;

export const timingOption = z
  .enum(['timed', 'untimed'])
  .default('timed')
  .describe('Whether delays count. `untimed` takes every one as [0,inf].');

export const styleOption = z
  .enum(['gc', 'standard-c', 'atomic'])
  .default('gc')
  .describe('Generalized C-elements, C-elements behind AND and OR gates, or one complex gate for each signal.');

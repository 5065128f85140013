import { defineStage, z } from 'rubato-eda';
import { coverFormula, formatFormula } from 'rubato-eda/model';
import { reportConflicts } from './stage.ts';

export const coversStage = defineStage({
  name: 'covers',
  summary: 'Count all valid covers of each excitation region, and list the smallest in covers.txt',
  needs: ['net', 'graph'],
  gives: [],
  options: z.object({
    style: z.enum(['gc', 'standard-c']).default('gc').describe('The conditions that a cover must meet.'),
    ghosts: z.boolean().default(true).describe('Test the entrance condition also on steps that timing rules out.'),
    list: z.int().min(1).max(10_000).default(5).describe('How many covers to list for each region.'),
  }),
  metrics: {
    'covers.solutions': {
      summary: 'Circuits with a valid cover for every region',
      unit: 'circuits',
      better: 'neither',
    },
  },
  async run({ net, graph }, { style, ghosts, list }, context) {
    const conflicts = reportConflicts(net, graph);
    if (conflicts.length > 0) return { diagnostics: conflicts };
    const [{ CoverSpace, tooLarge }, { Excitation }] = await Promise.all([
      import('./all-covers.ts'),
      import('./excitation.ts'),
    ]);
    const space = new CoverSpace(new Excitation(net, graph), style, ghosts);
    const lines: string[] = [];
    let solutions = 1n;
    for (const [signal, { name, kind }] of net.signals.entries()) {
      context.progress({ count: signal, unit: 'signals' });
      for (const role of kind === 'input' ? [] : (['set', 'reset'] as const)) {
        const sets = space.covers(signal, role);
        if (!sets) throw tooLarge(name);
        for (const [region, { count, take }] of sets.entries()) {
          solutions *= count;
          const covers = take(list).map((cubes) =>
            cubes.map((cube) =>
              cube.map((literal) => ({
                signal: net.signals[literal >> 1].name,
                value: literal & 1 ? (1 as const) : (0 as const),
              })),
            ),
          );
          lines.push(
            `${role} ${name}, region ${region + 1}: ${count} covers`,
            ...covers.map((cover) => `  ${formatFormula(coverFormula(cover))}`),
          );
        }
      }
    }
    return {
      metrics: { 'covers.solutions': Math.min(Number(solutions), Number.MAX_VALUE) },
      files: { 'covers.txt': `${[`${solutions} solutions`, ...lines].join('\n')}\n` },
    };
  },
});

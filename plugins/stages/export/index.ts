import { definePlugin, defineStage, InputError, z } from 'rubato-eda';

const exportStage = defineStage({
  name: 'export',
  summary: 'Write the net, as it stands by then, in another format',
  needs: ['net'],
  gives: [],
  options: z.object({
    format: z.string().regex(/^\w+$/).default('pnml').describe('The extension of the format, and of the file spec.*.'),
  }),
  async run({ net }, { format }, context) {
    const { write } = await context.extension('specFormat', format);
    if (!write) throw new InputError({ code: 'flow.bad-option', message: `the format ${format} can only be read` });
    return { files: { [`spec.${format}`]: write(net) } };
  },
});

export default definePlugin({
  name: 'export',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('export', (registry) => {
      registry.stage(exportStage);
    });
  },
});

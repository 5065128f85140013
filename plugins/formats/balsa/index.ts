import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'balsa',
  apiVersion: 1,
  codes: {
    'balsa.syntax': 'The program, or its table of delays, cannot be read.',
    'balsa.unsupported': 'The program uses a part of Balsa that Rubato does not compile.',
    'balsa.undeclared': 'A name or an imported file does not exist.',
    'balsa.type': 'A value does not have the type or the width that its place needs.',
    'balsa.misuse': 'A channel is used against its direction, or parallel branches interfere.',
    'balsa.too-big': 'The program expands to too many statements or bits, or its delay table is too large.',
    'balsa.invalid': 'The table of delays has an unknown key or a wrong value.',
    'balsa.compiled': 'How many state signals the control has, and how many it could do without.',
  },
  apply(hooks) {
    hooks.register.tap('balsa', (registry) => {
      registry.extension('specFormat', {
        name: 'balsa',
        summary: 'Balsa programs, compiled to a control net and a bundled-data datapath.',
        load: async () => ({ read: (await import('./read.ts')).readBalsa }),
      });
    });
  },
});

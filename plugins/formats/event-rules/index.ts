import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'event-rules',
  apiVersion: 1,
  codes: {
    'event-rules.syntax': 'The file does not hold what its header counts, or a line cannot be read.',
    'event-rules.undeclared': 'A rule, a conflict or a guard names an event or a signal that is not listed.',
    'event-rules.ignored': 'Part of the file has no effect, such as a second rule between two events.',
  },
  apply(hooks) {
    hooks.register.tap('event-rules', (registry) => {
      const load = async () => ({ read: (await import('./net.ts')).readEventRules });
      registry.extension('specFormat', { name: 'er', summary: 'Event-rule structures of ATACS.', load });
      registry.extension('specFormat', { name: 'tel', summary: 'Timed event/level structures of ATACS.', load });
    });
  },
});

import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'handshake',
  apiVersion: 1,
  codes: {
    'handshake.syntax': 'The program cannot be read.',
    'handshake.undeclared': 'A module, a port, a delay or an included file does not exist.',
    'handshake.invalid': 'A declaration or a statement has no meaning.',
    'handshake.doubtful': 'A statement is read in a way that its author may not have meant.',
    'handshake.too-big': 'Includes or instances nest too deeply, or the program expands to too large a net.',
    'handshake.never-fires': 'A process waits for an edge that nothing makes.',
  },
  apply(hooks) {
    hooks.register.tap('handshake', (registry) => {
      const load = async () => ({ read: (await import('./elaborate.ts')).readProgram });
      registry.extension('specFormat', {
        name: 'csp',
        summary: 'Handshake programs of ATACS that wait on edges.',
        load,
      });
      registry.extension('specFormat', {
        name: 'hse',
        summary: 'Handshake programs of ATACS that wait on levels.',
        load,
      });
    });
  },
});

import { definePlugin } from 'rubato-eda';
import { logicNetlist, namesRead } from 'rubato-eda/model';

/** The signals that `done` reads weigh most, and those of the other gates break ties. */
function cost({ net, logic }) {
  const weights = logicNetlist(net, logic).gates.map(
    (gate) => namesRead(gate).length * (gate.output === 'done' ? 100 : 1),
  );
  return weights.reduce((total, weight) => total + weight, 0);
}

export default definePlugin({
  name: 'spare-done',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('spare-done', (registry) =>
      registry.extension('codingCost', {
        name: 'spare-done',
        summary: 'The simplest gate for done',
        load: () => ({ cost }),
      }),
    );
  },
});

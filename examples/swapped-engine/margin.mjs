import { definePlugin } from 'rubato-eda';

const later = ([lower, upper]) => [lower, upper + 1];

/** Wider delays only add runs, so a pass still holds for the real ones. A failure may not. */
async function load(context) {
  const exact = await context.engine('verifier', 'exact');
  return {
    verify({ netlist, ...design }, options) {
      const gates = netlist?.gates.map((gate) => ({ ...gate, rise: later(gate.rise), fall: later(gate.fall) }));
      const verdict = exact.verify({ ...design, netlist: netlist && { ...netlist, gates } }, options);
      return { ...verdict, exact: false, method: 'a search with a margin on every gate' };
    },
  };
}

export default definePlugin({
  name: 'margin',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('margin', (registry) =>
      registry.engine('verifier', { name: 'margin', summary: 'The exact check, with slower gates', load }),
    );
  },
});

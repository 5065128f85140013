import { declareStage, z } from 'rubato-eda';

export const signoffStage = declareStage({
  name: 'signoff',
  summary: "Hold a verified netlist to the library's limits, verify its start, and find how far its delays may stray",
  needs: ['spec', 'netlist', 'library', 'verdict'],
  uses: ['constraints'],
  gives: ['verdict'],
  mayGive: ['release'],
  certifies: ['netlist'],
  companions: ['constraints.json'],
  engines: ['verifier', 'timer'],
  options: z.object({}),
  metrics: {
    'signoff.margin': {
      summary: 'The largest spread of delays, up to 1, under which the circuit verifies at every corner',
      unit: 'fraction',
      better: 'higher',
    },
  },
});

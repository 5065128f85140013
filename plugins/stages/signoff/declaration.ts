import { declareStage, z } from 'rubato-eda';

export const signoffStage = declareStage({
  name: 'signoff',
  summary: "Hold a verified netlist to the library's limits, and find how far its delays may stray",
  needs: ['spec', 'netlist', 'library', 'verdict'],
  gives: [],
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

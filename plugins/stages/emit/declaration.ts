import { declareStage, z } from 'rubato-eda';

export const emitStage = declareStage({
  name: 'emit',
  summary: 'Write the netlist as JSON, Verilog and production rules, with cell models and a testbench',
  needs: ['spec', 'netlist'],
  uses: ['library', 'net', 'graph', 'logic'],
  gives: [],
  engines: ['verifier', 'timer'],
  ships: ['netlist'],
  companions: ['cells.v', 'testbench.v'],
  options: z.object({}),
});

// The stage `independence`: says in one line whether a circuit is right for any delays of its gates.
import { type Diagnostic, type StageRun, watching } from 'rubato-eda';
import type { independenceStage } from './declaration.ts';

const line = (message: string): Diagnostic[] => [{ severity: 'info', code: 'orderings.independence', message }];

export const runIndependence: StageRun<typeof independenceStage> = async (inputs, options, context) => {
  const { spec, netlist, verdict: earlier } = inputs;
  // An inverter has a delay too, whatever the mapping took it for.
  const gates = netlist.gates.map((gate) => (gate.cell === undefined ? gate : { ...gate, instant: false }));
  const design = { spec, netlist: { ...netlist, gates }, modules: earlier?.modules };
  const verifier = await context.engine('orderingVerifier');
  const { status, findings, reason } = verifier.open(design, { ...options, ...watching(context) }).verify([]).verdict;
  if (status === 'limit')
    return { diagnostics: line(`it is not known whether the circuit is speed-independent: ${reason}`) };
  const message =
    status === 'pass'
      ? 'the circuit is speed-independent: it is right for any delays of its gates'
      : `the circuit is not speed-independent: other delays give a fault at ${findings[0].subject}; the flow asic lists its races`;
  return { metrics: { 'independence.holds': status === 'pass' ? 1 : 0 }, diagnostics: line(message) };
};

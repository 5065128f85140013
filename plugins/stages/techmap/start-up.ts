// Says whether a mapped circuit comes to its initial state after power-up.
import type { Diagnostic } from 'rubato-eda';
import { analyseReset, type Net, type Netlist, uninitialisedNets } from 'rubato-eda/model';

export function reportUnreset(nets: readonly string[]): Diagnostic[] {
  const message = `the reset does not settle ${nets.join(', ')}`;
  return nets.length > 0 ? [{ severity: 'error', code: 'techmap.reset', message }] : [];
}

export function checkStartUp(netlist: Netlist, { signals }: Net): Diagnostic[] {
  if (netlist.reset) return reportUnreset(analyseReset(netlist, signals, netlist.reset).unreset);
  const nets = uninitialisedNets(netlist, signals);
  if (nets.length === 0) return [];
  return [
    {
      severity: 'warning',
      code: 'techmap.no-reset',
      message: 'the circuit has no reset, and may power up in a wrong state, from which nothing is proven',
      notes: [`the initial values of the inputs do not settle ${nets.join(', ')}`],
      hint: 'For a chip, run the flow asic, or set techmap.reset=rst.',
    },
  ];
}

// A quick look at the cycle of a netlist, by which mapping ranks candidates and finds the gates that are worth changing.
import type { Engines } from 'rubato-eda';
import { closedNet } from './closed-net.ts';
import { meanPeriod, simulate } from './simulate.ts';
import { SIMULATION } from './tuning.ts';
import { weigh } from './weights.ts';

export const quickCycle: NonNullable<Engines['analyser']['cycle']> = (spec, netlist) => {
  const { circuitEvents, quickUnbounded: unbounded, criticalShare } = SIMULATION;
  const net = closedNet(spec, netlist);
  const events = circuitEvents.base + circuitEvents.perTransition * net.transitions.length;
  const simulation = simulate(net, { events, seed: 1, sample: 'arc', unbounded });
  const period = meanPeriod(simulation)?.mean;
  if (period === undefined) return undefined;
  return {
    period,
    // Most candidates are only ranked, and the weights take longer than the simulation.
    get critical() {
      const times = new Map<string, number>();
      for (const { to, weight, delay } of weigh(net, simulation.triggers, simulation, unbounded))
        times.set(to, (times.get(to) ?? 0) + weight * delay);
      const timeOf = (output: string): number => (times.get(`${output}+`) ?? 0) + (times.get(`${output}-`) ?? 0);
      const outputs = netlist.gates.map(({ output }) => output);
      return outputs.filter((output) => timeOf(output) > criticalShare * period).sort((a, b) => timeOf(b) - timeOf(a));
    },
  };
};

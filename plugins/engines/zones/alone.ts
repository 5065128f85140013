// Compiles a net by itself, with no circuit beside it.
import { type Net, timeScale } from 'rubato-eda/model';
import { addNet, delaysOf } from './system/compile-net.ts';
import { Machine } from './system/machine.ts';
import { type Fault, System } from './system/system.ts';

function withdrawal({ name, origin }: Net['signals'][number]): Fault {
  const message = `The output ${name} is enabled and then withdrawn, so it is not persistent.`;
  return { kind: 'not-persistent', subject: name, message, ...(origin && { origin }) };
}

/** A net by itself, in which no enabled output may be withdrawn. */
export function compileAlone(net: Net) {
  const system = new System(timeScale(delaysOf(net)));
  const wires = net.signals.map(({ name, initial }) => system.addWire(name, initial));
  const { steps, visibleBits } = addNet(system, { net, wires, side: 'environment' });
  const labelled = [...steps].map(([index, step]) => ({ ...step, signal: net.transitions[index].signal }));
  const withdrawals = net.signals.map(withdrawal);
  for (const { signal, condition } of labelled) {
    if (signal < 0 || net.signals[signal].kind === 'input') continue;
    system.commitments.push({ when: condition, wire: signal, fault: withdrawals[signal] });
  }
  return { machine: new Machine(system), steps, labelled, withdrawals, visibleBits };
}

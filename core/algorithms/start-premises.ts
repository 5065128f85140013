// What a proof takes for granted about how a circuit comes to its initial state.
import type { Constraints } from '../model/constraints.ts';
import { kindOf, type Net, type Transition } from '../model/net.ts';
import type { Netlist } from '../model/netlist.ts';
import { analyseReset } from './reset-check.ts';
import { simulateReset, uninitialisedNets } from './ternary.ts';

type Premise = NonNullable<Constraints['premises']>[number];

/** For a circuit of cells with no reset, if its inputs alone do not bring it there. */
export function powerUpPremises({ signals }: Net, netlist: Netlist): Premise[] {
  const names = netlist.reset ? [] : uninitialisedNets(netlist, signals);
  const statement = `there is no reset, and these nets power up at their initial values: ${names.join(', ')}`;
  return names.length > 0 ? [{ kind: 'initial-state', names, statement }] : [];
}

/** For a reset that a file merely declares. */
export function believedResetPremises({ signals }: Net, netlist: Netlist): Premise[] {
  const { reset } = netlist;
  if (!reset || !netlist.isResetBelieved) return [];
  const names = analyseReset(netlist, signals, reset).unreset;
  const statement =
    names.length > 0
      ? `these nets power up at their initial values, to which the reset ${reset.net} is not shown to bring them: ${names.join(', ')}`
      : `the proof starts from the values that the netlist states, and does not cover the release of ${reset.net}`;
  return [{ kind: 'initial-state', names: names.length > 0 ? names : [reset.net], statement }];
}

/**
 * Whether a transition can be asked to wait after the release of a reset. A datapath answers whenever the control asks,
 * and lies on the way to the ports too. Beside one, that leaves the requests that nothing has to come before.
 */
export function waitsAfterRelease(spec: Net, transition: Transition): boolean {
  const { datapath, places, signals } = spec;
  if (kindOf(spec, transition) !== 'input') return false;
  if (!datapath) return true;
  const isPort = datapath.ports.some(({ name }) => name === signals[transition.signal].name);
  return isPort && transition.rules.every(({ place, guard, check }) => check || (places[place].marked && !guard));
}

/** How long to hold a reset whose release is verified, and how long to wait after it. With `unit`, each time names that. */
export function releasePremises(
  { signals, datapath }: Net,
  { gates, reset }: Netlist,
  unit?: { nanoseconds?: number },
): Premise[] {
  if (reset?.wait === undefined) return [];
  const { net, active, wait } = reset;
  const hold = Math.ceil(simulateReset(gates, signals, reset).holdTime);
  const inWords = (time: number): string => {
    if (!unit) return String(time);
    const { nanoseconds } = unit;
    return nanoseconds
      ? `${time} (${Number((time * nanoseconds).toPrecision(12))} ns)`
      : `${time} in the specification's unit`;
  };
  const held = hold < Infinity ? `for at least ${inWords(hold)}` : 'until the circuit has settled';
  const started = wait > 0 ? `at least ${inWords(wait)} after` : 'at';
  return [
    `the reset ${net} is held at ${active} ${held}, with the inputs at their initial values`,
    datapath
      ? `the first requests on the ports start ${started} the release of ${net}, and count their delays from then; answers do not wait`
      : `the environment starts ${started} the release of ${net}, and counts its delays from then`,
  ].map((statement) => ({ kind: 'initial-state', names: [net], statement }));
}

import { type Bounds, hullOf, isDriven, type Net, transitionDelay } from 'rubato-eda/model';

/** For each signal that the circuit drives, the range of the delays that the net gives its transitions. */
export function specifiedDelays(net: Net): Map<string, Bounds> {
  const delays = new Map<string, Bounds>();
  for (const transition of net.transitions.filter((each) => isDriven(net, each))) {
    const { name } = net.signals[transition.signal];
    const own = transitionDelay(transition);
    delays.set(name, hullOf([delays.get(name) ?? own, own]));
  }
  return delays;
}

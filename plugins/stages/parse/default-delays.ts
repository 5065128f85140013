import { type Bounds, isUnbounded, type Net } from 'rubato-eda/model';

export interface DefaultDelays {
  readonly inputDelay?: Bounds;
  readonly outputDelay?: Bounds;
  readonly internalDelay?: Bounds;
  readonly dummyDelay?: Bounds;
}

/** Puts the delay of its kind on every rule of a transition, other than check-only ones. */
export function withDefaultDelays(net: Net, defaults: DefaultDelays): Net {
  const { inputDelay, outputDelay, internalDelay = outputDelay, dummyDelay } = defaults;
  const byKind = { input: inputDelay, output: outputDelay, internal: internalDelay };
  const transitions = net.transitions.map((transition) => {
    const delay = transition.signal < 0 ? dummyDelay : byKind[net.signals[transition.signal].kind];
    if (!delay || isUnbounded(delay)) return transition;
    const rules = transition.rules.map((rule) => (rule.check ? rule : { ...rule, delay, defaulted: true }));
    return { ...transition, rules };
  });
  return { ...net, transitions };
}

// No wire can beat an environment that answers at once, and no real environment does. So a fork that races one is stated
// together with a least time for the answer.
import { atCorner, type Constraints, cornersOf, type Fork, type Netlist } from 'rubato-eda/model';

type Premises = NonNullable<Constraints['premises']>;

/** The least delay above 0 that any gate has at any corner. Whatever answers the circuit is made of gates too. */
export function fastestGate(netlist: Netlist): number {
  const gates = cornersOf(netlist).flatMap((corner) => atCorner(netlist, corner).gates);
  const delays = gates.flatMap(({ rise, fall }) => [rise[0], fall[0]]).filter((delay) => delay > 0);
  return delays.length > 0 ? delays.reduce((least, delay) => Math.min(least, delay)) : 0;
}

/** Gives the forks that have no slack that of the response, by the first input on their slow paths. */
export function withResponse(all: readonly Fork[], response: number): { forks: Fork[]; premises: Premises } {
  const names = new Set<string>();
  const forks = all.map((fork): Fork => {
    const { slack, slow, inputs = {} } = fork;
    const edge = slow.find((each) => Object.hasOwn(inputs, each) && inputs[each][1] >= response);
    if (slack > 0 || response === 0 || edge === undefined) return fork;
    names.add(edge);
    return { ...fork, slack: response, inputs: { ...inputs, [edge]: [response, inputs[edge][1]] } };
  });
  if (names.size === 0) return { forks, premises: [] };
  const statement = `for the forks, the environment takes at least ${response} for ${[...names].join(', ')}`;
  return { forks, premises: [{ kind: 'default-delay', names: [...names], delay: [response, Infinity], statement }] };
}

// When a proof counts on time in a way that no pair of paths can say, and the bounds that then stand for it.
import {
  atCorner,
  cornersOf,
  type GateBounds,
  isUnbounded,
  type Net,
  type Netlist,
  namesRead,
  type Verdict,
} from 'rubato-eda/model';

const hasDeadline = ({ transitions }: Net): boolean =>
  transitions.some(({ rules }) => rules.some(({ check, delay }) => check && !isUnbounded(delay)));

/** Whether a module's inputs must come within bounds. */
const timesItsInputs = ({ signals, transitions }: Net): boolean =>
  transitions.some(
    ({ signal, rules }) => signals[signal]?.kind !== 'output' && rules.some(({ delay }) => !isUnbounded(delay)),
  );

/** Why no orderings can stand for a proof, if that is clear before any search. */
export function absoluteTimeIn(spec: Net, { options = {}, modules = [], untimed }: Verdict): string | undefined {
  if (untimed) return undefined;
  if (options.outputBounds) return 'the outputs must come within bounds';
  if (options.separations?.length) return 'the flow asks for separations between edges';
  if (hasDeadline(spec)) return 'the specification checks times';
  if (spec.datapath) return 'the datapath is bundled with matched delays';
  const timed = modules.find((module) => hasDeadline(module) || timesItsInputs(module));
  return timed && `the module ${timed.name} checks times`;
}

export function boundsOfGates(netlist: Netlist): GateBounds[] {
  return cornersOf(netlist).flatMap((corner) =>
    atCorner(netlist, corner)
      .gates.filter((gate) => namesRead(gate).length > 0)
      .map(({ output, rise, fall }) => ({ net: output, rise, fall, ...(corner !== undefined && { corner }) })),
  );
}

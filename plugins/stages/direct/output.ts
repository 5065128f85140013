// Synthesises one output directly: from the whole net if it is small, and otherwise from ever wider projections.
import { type Equation, type Net, Projector, type Style, type Synthesiser } from 'rubato-eda/model';
import { deriveEquation } from './covers.ts';
import { Cuts } from './cuts.ts';
import { TUNING } from './tuning.ts';
import { OutsideClass, unfold } from './unfolding.ts';

export interface OutputJob {
  readonly net: Net;
  readonly signal: number;
  readonly style: Style;
}

const prepared = new WeakMap<Net, Projector | Cuts[]>();

const cutsOf = (net: Net): Cuts[] => unfold(net).map((run) => new Cuts(net, run));

function deriveFromProjections(
  projector: Projector,
  signal: number,
  style: Style,
  synthesiser: Synthesiser,
): Equation | undefined {
  const { name } = projector.net.signals[signal];
  for (const count of TUNING.neighbours) {
    const signals = [...projector.triggersOf(signal), ...projector.nearest([signal], count)];
    const { net } = projector.project({ signals, own: [signal], reach: TUNING.reachPerNeighbour * count });
    const output = net.signals.findIndex((each) => each.name === name);
    const equation = deriveEquation(net, output, cutsOf(net), style, synthesiser);
    if (equation) return equation;
  }
  return undefined;
}

/** The equation, or why the net is outside the class. */
export function synthesiseOutput({ net, signal, style }: OutputJob, synthesiser: Synthesiser): Equation | string {
  const { name } = net.signals[signal];
  try {
    const shared =
      prepared.get(net) ?? (net.transitions.length <= TUNING.mostTransitionsWhole ? cutsOf(net) : new Projector(net));
    prepared.set(net, shared);
    const equation =
      shared instanceof Projector
        ? deriveFromProjections(shared, signal, style, synthesiser)
        : deriveEquation(net, signal, shared, style, synthesiser);
    return equation ?? `the order of its events leaves ${name} with a coding conflict`;
  } catch (error) {
    if (error instanceof OutsideClass) return error.message;
    throw error;
  }
}

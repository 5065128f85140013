import { type Equation, type Net, Projector, type Style, type Synthesiser } from 'rubato-eda/model';
import { deriveEquation } from './covers.ts';
import { Cuts } from './cuts.ts';
import { OutsideClass, unfold } from './unfolding.ts';

export interface OutputJob {
  readonly net: Net;
  readonly signal: number;
  readonly style: Style;
}

/** A net up to this size is unfolded whole. In a larger one, each output gets its neighbours, more while they conflict. */
const SMALL_NET = 300;
const NEIGHBOURS = [6, 16, 48];

const prepared = new WeakMap<Net, Projector | Cuts[]>();

const cutsOf = (net: Net): Cuts[] => unfold(net).map((run) => new Cuts(net, run));

/** The equation, or why the net is outside the class. */
export function synthesiseOutput({ net, signal, style }: OutputJob, synthesiser: Synthesiser): Equation | string {
  const { name } = net.signals[signal];
  try {
    const shared = prepared.get(net) ?? (net.transitions.length <= SMALL_NET ? cutsOf(net) : new Projector(net));
    prepared.set(net, shared);
    let equation = shared instanceof Projector ? undefined : deriveEquation(net, signal, shared, style, synthesiser);
    for (const count of NEIGHBOURS) {
      if (equation || !(shared instanceof Projector)) break;
      const triggers = shared.triggersOf(signal);
      const local = shared.project({
        signals: [...triggers, ...shared.nearest([signal], count)],
        own: [signal],
        reach: 5 * count,
      }).net;
      equation = deriveEquation(
        local,
        local.signals.findIndex((each) => each.name === name),
        cutsOf(local),
        style,
        synthesiser,
      );
    }
    return equation ?? `the order of its events leaves ${name} with a coding conflict`;
  } catch (error) {
    if (error instanceof OutsideClass) return error.message;
    throw error;
  }
}

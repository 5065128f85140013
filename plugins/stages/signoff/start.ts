// How a signed-off circuit starts: its reset must settle it, and it must bear an environment that starts late.
import { type Diagnostic, fullWait } from 'rubato-eda';
import { analyseReset, type Net, type Netlist, type ResetAnalysis, uninitialisedNets } from 'rubato-eda/model';

export interface Start {
  readonly analysis: ResetAnalysis;
  /** The environment starts at any time from this one on; at 0, with the release. */
  readonly wait: number;
}

/**
 * A circuit that rests needs only to be left alone until the release has passed, however long that now takes. One that
 * starts by itself must keep to the wait that it was promised, since its environment may have been built to that.
 */
export function planStart(spec: Net, netlist: Netlist): Start | undefined {
  const { reset, start } = netlist;
  if (!reset) return undefined;
  const found = analyseReset(netlist, spec.signals, reset);
  // Such a netlist starts in the very state that the reset holds it in, so the search sees all of the release.
  const analysis = start === 'at-release' ? { ...found, unreset: [], isAtRest: false } : found;
  const promised = netlist.promisedWait ?? reset.wait;
  const full = fullWait(analysis);
  return { analysis, wait: analysis.isAtRest ? Math.max(full, promised ?? 0) : (promised ?? full) };
}

export function reportUnreset(spec: Net, netlist: Netlist, start: Start | undefined): Diagnostic[] {
  const nets = start ? start.analysis.unreset : uninitialisedNets(netlist, spec.signals);
  if (nets.length === 0) return [];
  const code = 'signoff.start';
  if (start) {
    const message = `the reset does not bring these nets to their initial values: ${nets.join(', ')}`;
    return [{ severity: 'error', code, message, hint: 'Name the port in netlist.reset, and lead it to these gates.' }];
  }
  const message = `the circuit has no reset, and is proven only if these nets power up as stated: ${nets.join(', ')}`;
  return [{ severity: 'warning', code, message, hint: 'Name the reset port in netlist.reset.' }];
}

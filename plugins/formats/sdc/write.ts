// Writes the verified delay of every cell as SDC limits for place and route, with loops broken and cells kept.
import type { ConstraintsSetting } from 'rubato-eda';
import { type Constraints, type Gate, type Netlist, verilogName, verilogScopes } from 'rubato-eda/model';
import { feedbackInputs } from './feedback.ts';

/** Enough for any delay, and few enough to hide the rounding error of scaling it. */
const SIGNIFICANT_DIGITS = 9;

/** Text that Tcl cannot take for anything else, in braces or in a comment. */
const inert = (text: string): string => text.replace(/[^ -~]|[{}\\]/g, '?');

/** As a pattern, in which `?` matches each character that could not be written. */
const pinPattern = (pin: string): string => inert(verilogName(pin)).replace(/[[\]*?"$;]/g, '?');

/** The timing arcs into one output of a cell. */
interface Arcs {
  readonly instance: string;
  readonly to: string;
  /** The input pins whose arcs are disabled to break a loop, and those that keep theirs. */
  readonly disabled: readonly string[];
  readonly timed: readonly string[];
}

function arcsOf(gate: Gate, instance: string, { gates }: Netlist, cut: ReadonlySet<string> = new Set()): Arcs {
  const { output, pins = [], mutex } = gate;
  const [to] = pins.find(([, net]) => net === output) ?? pins[0];
  const grants = mutex === undefined ? [] : gates.filter((each) => each.mutex === mutex).map((each) => each.output);
  const noSources = new Set([...grants, '0', '1']);
  // The first pin is an output.
  const inputs = pins.slice(1).filter(([pin, net]) => pin !== to && !noSources.has(net));
  return {
    instance,
    to: pinPattern(to),
    disabled: inputs.filter(([, net]) => cut.has(net)).map(([pin]) => pinPattern(pin)),
    timed: inputs.filter(([, net]) => !cut.has(net)).map(([pin]) => pinPattern(pin)),
  };
}

function delayLimits({ rise, fall }: Gate, { instance, to, timed }: Arcs, nanoseconds: number): string[] {
  if (timed.length === 0) return [];
  const from = timed.map((pin) => `${instance}/${pin}`).join(' ');
  const limit = (kind: 'min' | 'max', edge: string, time: number): string => {
    const scaled = Number((time * nanoseconds).toPrecision(SIGNIFICANT_DIGITS));
    return `set_${kind}_delay ${scaled} -from [get_pins {${from}}] -${edge}_to [get_pins {${instance}/${to}}]`;
  };
  const lines: string[] = [];
  for (const [edge, [lower, upper]] of Object.entries({ rise, fall })) {
    if (upper < Infinity) lines.push(limit('max', edge, upper));
    if (lower > 0) lines.push(limit('min', edge, lower));
  }
  return lines;
}

export function writeSdc(netlist: Netlist, { assumptions }: Constraints, { nanoseconds }: ConstraintsSetting): string {
  const { instances } = verilogScopes(netlist);
  const instanceOf = ({ output }: Gate): string => instances.get(output) ?? output;
  const narrowed = new Set(assumptions.map(({ name }) => name));
  const cut = feedbackInputs(netlist.gates, narrowed);
  const cells = netlist.gates.filter(({ pins }) => pins);
  const limits = cells.flatMap((gate) => {
    const arcs = arcsOf(gate, instanceOf(gate), netlist, cut.get(gate.output));
    return [
      `# ${inert(gate.output)}${narrowed.has(gate.output) ? ', narrowed' : ''}`,
      ...arcs.disabled.map(
        (pin) => `set_disable_timing -from {${pin}} -to {${arcs.to}} [get_cells {${arcs.instance}}]`,
      ),
      ...delayLimits(gate, arcs, nanoseconds),
    ];
  });
  return [
    '# Written by Rubato. Times are in ns. The circuit is verified for these delays of its cells, wires included.',
    ...assumptions.map(({ statement }) => `# Assumed: ${inert(statement)}`),
    'if {[info commands set_dont_touch] ne ""} {',
    ...[...new Set(cells.map(instanceOf))].map((instance) => `  set_dont_touch [get_cells {${instance}}]`),
    '}',
    ...limits,
    '',
  ].join('\n');
}

// Writes constraints.sdc: the surroundings that were verified, what layout must leave alone, and limits on the cells.
// A limit runs from the inputs of a cell to its output. One that took in a wire would start where another ends, and a
// timer then drops one of the two.
import type { ConstraintsSetting } from 'rubato-eda';
import { type Bounds, type Constraints, cornersOf, type Netlist, type PathOrdering } from 'rubato-eda/model';
import { type CellGate, type Circuit, circuitOf, splitEdge } from './circuit.ts';
import { feedbackInputs, type IsSpared } from './feedback.ts';
import { gateLimits, verifiedBounds } from './limits.ts';
import { hasSignoffScript } from './signoff.ts';
import { sdcPattern, tclComment, tclList, tclName, tclNumber } from './tcl.ts';

/** Each with its size in ns or in pF. */
const TIME_UNITS = { us: 1e3, ns: 1, ps: 1e-3, fs: 1e-6 };
const LOAD_UNITS = { nF: 1e3, pF: 1, fF: 1e-3 };

/** Those of a library without units of its own. */
const DEFAULT_UNITS = { nanoseconds: 1, picofarads: 1 };

interface Job extends ConstraintsSetting {
  readonly netlist: Netlist;
  readonly constraints: Constraints;
  readonly circuit: Circuit;
  readonly cut: ReadonlyMap<string, ReadonlySet<string>>;
  readonly units: typeof DEFAULT_UNITS;
}

function unitName(size: number, units: Readonly<Record<string, number>>): string {
  const all = Object.entries(units);
  const [name, unit] = all.find(([, each]) => each <= size) ?? all[all.length - 1];
  return `${tclNumber(size / unit).replace(/^1$/, '')}${name}`;
}

const timeOf = (time: number, { nanoseconds, units }: Job): string =>
  tclNumber((time * nanoseconds) / units.nanoseconds);

/** The connections along the paths of the orderings, and those into gates whose delays were narrowed. */
function sparedConnections({ assumptions, orderings = [], forks = [] }: Constraints): IsSpared {
  const narrowed = new Set(assumptions.map(({ name }) => name));
  const onPaths = new Set<string>();
  for (const { from, fast, slow } of [...orderings, ...forks]) {
    for (const path of [fast, slow]) {
      const nets = [from, ...path].map((edge) => splitEdge(edge).net);
      for (let at = 1; at < nets.length; at++) onPaths.add(JSON.stringify([nets[at - 1], nets[at]]));
    }
  }
  return (net, gate) => narrowed.has(gate) || onPaths.has(JSON.stringify([net, gate]));
}

function pinsOf({ gate, inputs }: CellGate, { cut }: Job, kind: 'cut' | 'timed'): string[] {
  const chosen = inputs.filter(({ net, isRead }) => isRead && cut.get(gate.output)?.has(net) === (kind === 'cut'));
  return chosen.map(({ pin }) => sdcPattern(pin));
}

/** What the proof rests on, in words. */
function statement(job: Job): string[] {
  const { netlist, constraints } = job;
  const { orderings = [], forks, assumptions, premises = [] } = constraints;
  const race = (fast: readonly string[], { from, slow, slack }: PathOrdering): string =>
    `  from ${from}: ${fast.join(' ')} before ${slow.join(' ')} (slack ${timeOf(slack, job)})`;
  const hasBounds = verifiedBounds(netlist, constraints).length > 0;
  const assumed = new Set([...assumptions, ...premises].map(({ statement }) => `  ${statement}`));
  return [
    hasBounds
      ? 'The circuit is verified for bounds on the delay of each gate, wires included. The limits below are those bounds.'
      : orderings.length > 0
        ? 'The circuit is verified for any delays that meet these orderings. The limits below give the cells half their slack.'
        : 'The circuit is verified for any delays of its gates.',
    ...orderings.map((each) => race(each.fast, each)),
    forks
      ? `Its forks need ${forks.length > 0 ? 'these orderings' : 'no ordering'}.`
      : 'Every fork is taken to be isochronic: keep the branches of each net short and alike.',
    ...(forks ?? []).map((each) =>
      race([...each.fast.slice(0, -1), `the branch of ${each.edge} to ${each.reader ?? 'the port'}`], each),
    ),
    ...(assumed.size > 0 ? [`Assumed, with delays in units of ${tclNumber(job.nanoseconds)} ns:`, ...assumed] : []),
  ];
}

function omissions(job: Job): string[] {
  const { netlist, constraints, circuit, library } = job;
  const limited = new Set(cornersOf(netlist).flatMap((corner) => [...gateLimits(netlist, constraints, corner).keys()]));
  const cells = circuit.cells.filter(({ gate }) => limited.has(gate.output));
  const named = (what: string, names: readonly string[]): string[] =>
    names.length > 0 ? [`  ${what}: ${[...new Set(names)].join(' ')}`] : [];
  return [
    'A plain report in OpenSTA skips the cells behind one that has a limit. This one has them all:',
    '  report_checks -path_delay min_max -through [get_pins */*] -group_count 100000 -format end',
    'No limit here covers:',
    '  wires, and so forks; the response times of the environment',
    ...named(
      'the arcs that are cut to break loops, from',
      cells.flatMap((cell) => pinsOf(cell, job, 'cut').map((pin) => `${cell.instance}/${pin}`)),
    ),
    ...named(
      'arcs of latches, preset and clear, which a timer may find no path through, in',
      cells.filter(({ holdsState }) => holdsState).map(({ instance }) => instance),
    ),
    ...named(
      'gates that are no cell',
      circuit.unmapped.map(({ output }) => output),
    ),
    hasSignoffScript(constraints, library)
      ? 'So a clean timing report is no sign-off. Source signoff.tcl in OpenSTA, and run the flow signoff.'
      : 'So a clean timing report is no sign-off. Run the flow signoff.',
  ];
}

function setUnits({ units }: Job): string[] {
  const names = [unitName(units.nanoseconds, TIME_UNITS), unitName(units.picofarads, LOAD_UNITS)];
  const command = `set_units -time ${names[0]} -capacitance ${names[1]}`;
  // Some releases of OpenSTA refuse a multiple such as 10ps, though they count in it.
  return [names.some((name) => /^\d/.test(name)) ? `catch {${command}}` : command];
}

const setRange = (command: string, [least, most]: Bounds, unit: number, ports: string): string[] => [
  `${command} -min ${tclNumber(least / unit)} [${ports}]`,
  `${command} -max ${tclNumber(most / unit)} [${ports}]`,
];

function surroundings({ netlist, library, units }: Job): string[] {
  const load = library?.conditions?.load;
  return [
    'set_operating_conditions -analysis_type on_chip_variation',
    ...(load && netlist.outputs.length > 0 ? setRange('set_load', load, units.picofarads, 'all_outputs') : []),
    // circuit.v has constants in the place of these ports.
    ...(netlist.ties ?? []).map(
      ([port, value]) => `foreach port [get_ports -quiet {${sdcPattern(port)}}] {set_case_analysis ${value} $port}`,
    ),
  ];
}

function inputSlews({ library, circuit, units }: Job, corner: string | undefined): string[] {
  const slew = library?.corners?.find(({ name }) => name === corner)?.slew ?? library?.conditions?.slew;
  return slew && circuit.inputs.length > 0
    ? setRange('set_input_transition', slew, units.nanoseconds, 'all_inputs')
    : [];
}

function cellLimits(job: Job, corner: string | undefined): string[] {
  const limits = gateLimits(job.netlist, job.constraints, corner);
  return job.circuit.cells.flatMap((cell) => {
    const { gate, instance } = cell;
    const own = limits.get(gate.output);
    const from = pinsOf(cell, job, 'timed').map((pin) => `${instance}/${pin}`);
    if (!own || from.length === 0) return [];
    return (['rise', 'fall'] as const).flatMap((edge) => {
      const [lower, upper] = own[edge];
      const path = `-from [get_pins ${tclList(from)}] -${edge}_to [get_pins {${instance}/${sdcPattern(cell.pin)}}]`;
      return [
        ...(upper < Infinity ? [`set_max_delay ${timeOf(upper, job)} ${path}`] : []),
        ...(lower > 0 ? [`set_min_delay ${timeOf(lower, job)} ${path}`] : []),
      ];
    });
  });
}

/** Sets `rubato_chosen` to the corner whose library the tool has read, unless the user names one. */
function chooseCorner({ netlist, library }: Job): string[] {
  if (!netlist.corners?.length) return [];
  const isRead = (name: string): string => `[llength [get_libs -quiet {${sdcPattern(name)}}]]`;
  const known = (library?.corners ?? []).flatMap(({ name, library: own }) =>
    own === undefined || own === library?.name ? [] : [`if {${isRead(own)}} {set rubato_chosen ${tclName(name)}}`],
  );
  const names = ['{}', ...netlist.corners.map(tclName)];
  return [
    tclComment(
      'The corner is that of the library that was read, or else the first. Set rubato_corner to name another.',
    ),
    'set rubato_chosen {}',
    ...known,
    'if {[info exists rubato_corner]} {set rubato_chosen $rubato_corner}',
    `if {$rubato_chosen ni ${tclList(names)}} {error "there is no corner $rubato_chosen"}`,
  ];
}

function atEachCorner({ netlist }: Job, commands: (corner: string | undefined) => string[]): string[] {
  if (!netlist.corners?.length) return commands(undefined);
  return cornersOf(netlist).flatMap((corner) => {
    const lines = commands(corner);
    const name = corner === undefined ? '{}' : tclName(corner);
    return lines.length > 0 ? [`if {[string equal $rubato_chosen ${name}]} {`, ...lines, '}'] : [];
  });
}

function onInstances(job: Job): string[] {
  const { cells } = job.circuit;
  if (cells.length === 0) return [];
  const cuts = cells.flatMap((cell) =>
    pinsOf(cell, job, 'cut').map(
      (pin) => `set_disable_timing -from {${pin}} -to {${sdcPattern(cell.pin)}} [get_cells {${cell.instance}}]`,
    ),
  );
  return [
    `set rubato_cells [get_cells -quiet ${tclList([...new Set(cells.map(({ instance }) => instance))])}]`,
    'if {[llength $rubato_cells] == 0} {',
    'puts "Warning: the instances have other names than in circuit.v, so the SDC sets no limit and protects no cell."',
    '} else {',
    tclComment('Do not restructure, resize, clone, swap pins, or add or remove buffers, at the ports either.'),
    'if {[info commands set_dont_touch] ne ""} {',
    'set_dont_touch $rubato_cells',
    'set_dont_touch [get_nets *]',
    '}',
    ...cuts,
    ...atEachCorner(job, (corner) => cellLimits(job, corner)),
    '}',
  ];
}

export function writeSdc(netlist: Netlist, constraints: Constraints, setting: ConstraintsSetting): string {
  const circuit = circuitOf(netlist, setting.library);
  const cut = feedbackInputs(circuit.cells, sparedConnections(constraints));
  const units = setting.library?.fileUnits ?? DEFAULT_UNITS;
  const job = { ...setting, netlist, constraints, circuit, cut, units };
  const sections = [
    ['Written by Rubato, for circuit.v.', ...statement(job), '', ...omissions(job)].map(tclComment),
    [...setUnits(job), ...surroundings(job)],
    [...chooseCorner(job), ...atEachCorner(job, (corner) => inputSlews(job, corner))],
    onInstances(job),
  ];
  const texts = sections.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
  return `${texts.join('\n\n')}\n`;
}

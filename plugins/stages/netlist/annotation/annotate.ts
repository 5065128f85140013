// Back-annotation: the wires of `netlist.spef` load the cells at every corner, and `netlist.sdf` then states delays.
import {
  type Diagnostic,
  type ReadDelays,
  type ReadParasitics,
  RealDelays,
  type SourceFile,
  type StageContext,
  splitFileName,
  type WireDelay,
} from 'rubato-eda';
import { builtInCells, type Gate, isNamedBy, type Library, type Net, type Netlist } from 'rubato-eda/model';
import type { OpenFile } from '../files.ts';
import { type DelaySetting, withCellDelays } from './cell-delays.ts';
import { Instances } from './instances.ts';
import { listed, mismatch } from './names.ts';
import { checkScale, withParasitics } from './parasitics.ts';
import { delaysByResistance } from './resistance.ts';
import { withWireDelays } from './wire-delays.ts';

interface AnnotationOptions {
  readonly spef?: string;
  readonly sdf?: string;
  readonly nanoseconds?: number;
  readonly delays: Readonly<Record<string, unknown>>;
}

interface Annotated {
  readonly netlist: Netlist;
  readonly diagnostics: readonly Diagnostic[];
}

interface Setting {
  readonly spec: Net;
  readonly library: Library;
}

/** The format of a file: that of its extension, or else the one that its option is named for. */
function formatFor<Kind extends 'parasiticsFormat' | 'delayFormat'>(
  kind: Kind,
  option: string,
  { name }: SourceFile,
  context: StageContext,
) {
  const { extension } = splitFileName(name);
  return context.extension(kind, context.extensionNames(kind).includes(extension) ? extension : option);
}

function withStatedDelays(
  netlist: Netlist,
  read: ReadDelays,
  { name: file }: SourceFile,
  isChosen: (gate: Gate) => boolean,
  setting: DelaySetting,
): Annotated {
  if (read.cells.length + read.wires.length === 0) throw mismatch('this file states no delay', { file });
  const { gates, filled } = withCellDelays(netlist.gates, read.cells, isChosen, setting);
  const others = netlist.corners ? `; at ${listed(netlist.corners)}, cells keep the library's delays` : '';
  const message = `cells take their delays from this file${others}`;
  const diagnostics: Diagnostic[] = [
    ...read.diagnostics,
    { severity: 'info', code: 'netlist.annotated', message, file },
  ];
  if (filled.length > 0) {
    const message = `some path into each of these gates is missing or 0, so it may also take the library's delay: ${listed(filled)}`;
    diagnostics.push({ severity: 'warning', code: 'netlist.annotation', message, file });
  }
  return { netlist: { ...netlist, gates }, diagnostics };
}

export async function backAnnotate(
  given: Netlist,
  { spec, library }: Setting,
  options: AnnotationOptions,
  open: OpenFile,
  context: StageContext,
): Promise<Annotated> {
  // What layout says replaces the delays that the netlist's own file has. Only `netlist.delays` comes later.
  const patterns = Object.keys(options.delays);
  const isChosen = (gate: Gate): boolean =>
    gate.cell !== undefined && !patterns.some((pattern) => isNamedBy(gate, pattern));
  const unwired = given.gates.find((gate) => isChosen(gate) && !gate.pins);
  if (unwired)
    throw mismatch(`the gate ${unwired.output} does not say how its cell is wired`, unwired.origin, 'State its pins.');
  let netlist: Netlist = {
    ...given,
    gates: given.gates.map((gate): Gate => (isChosen(gate) ? { ...gate, instant: undefined } : gate)),
  };
  const diagnostics: Diagnostic[] = [];
  let parasitics: ReadParasitics | undefined;
  if (options.spef !== undefined) {
    const source = await open('spef', options.spef);
    const format = await formatFor('parasiticsFormat', 'spef', source, context);
    if (!library.conditions) {
      const hint = 'Use a Liberty library, with no library.fanout, or give netlist.sdf.';
      throw mismatch(`the delays of the library ${library.name} do not depend on loads`, { file: source.name }, hint);
    }
    const read = await format.read(source);
    checkScale(read, library, source.name);
    const loaded = withParasitics(netlist, read, source.name);
    netlist = loaded.netlist;
    parasitics = read;
    diagnostics.push(...read.diagnostics, ...loaded.diagnostics);
  }
  netlist = (await RealDelays.of(library, context)).annotate(netlist, isChosen);
  const nanoseconds = options.nanoseconds ?? library.nanoseconds ?? 1;
  const cells = new Map([...builtInCells(), ...library.cells].map((cell) => [cell.name, cell]));
  const setting = { instances: new Instances(netlist), cells, nanoseconds };
  let { gates } = netlist;
  let wires: readonly WireDelay[] = [];
  if (options.sdf !== undefined) {
    const source = await open('sdf', options.sdf);
    const read = await (await formatFor('delayFormat', 'sdf', source, context)).read(source);
    const stated = withStatedDelays(netlist, read, source, isChosen, setting);
    gates = stated.netlist.gates;
    wires = read.wires;
    diagnostics.push(...stated.diagnostics);
  }
  if (parasitics) {
    const resistance = delaysByResistance({ ...netlist, gates }, parasitics, wires, { library, nanoseconds });
    wires = [...wires, ...resistance.wires];
    netlist = { ...netlist, idealWires: resistance.ideal };
    diagnostics.push(...resistance.diagnostics);
  }
  if (wires.length > 0) gates = withWireDelays(netlist, gates, wires, spec, setting);
  const delayed = gates.filter(({ wire }) => wire).length;
  if (delayed > 0 || options.sdf !== undefined) {
    const message = `${delayed} branches of wires have a delay; other branches take no time`;
    diagnostics.push({ severity: 'info', code: 'netlist.annotated', message });
  }
  return { netlist: { ...netlist, gates }, diagnostics };
}

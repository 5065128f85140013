// Back-annotation: the wires of `netlist.spef` load the cells at every corner, and `netlist.sdf` then states delays.
import {
  type Diagnostic,
  type ReadDelays,
  RealDelays,
  type SourceFile,
  type StageContext,
  splitFileName,
} from 'rubato-eda';
import { builtInMutexes, type Gate, isNamedBy, type Library, type Net, type Netlist } from 'rubato-eda/model';
import type { OpenFile } from '../files.ts';
import { withCellDelays } from './cell-delays.ts';
import { Instances } from './instances.ts';
import { listed, mismatch } from './names.ts';
import { checkScale, withParasitics } from './parasitics.ts';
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
  { spec, library, nanoseconds, isChosen }: Setting & { nanoseconds: number; isChosen: (gate: Gate) => boolean },
): Annotated {
  if (read.cells.length + read.wires.length === 0) throw mismatch('this file states no delay', { file });
  const cells = new Map([...builtInMutexes(), ...library.cells].map((cell) => [cell.name, cell]));
  const setting = { instances: new Instances(netlist), cells, nanoseconds };
  const { gates: timed, filled } = withCellDelays(netlist.gates, read.cells, isChosen, setting);
  const gates = withWireDelays(netlist, timed, read.wires, spec, setting);
  const others = netlist.corners ? `; at ${listed(netlist.corners)}, cells keep the library's delays` : '';
  const message = `cells take their delays from this file, and so do ${gates.filter(({ wire }) => wire).length} branches of wires; other branches take no time${others}`;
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
    diagnostics.push(...read.diagnostics, ...loaded.diagnostics);
  }
  netlist = (await RealDelays.of(library, context)).annotate(netlist, isChosen);
  if (options.sdf === undefined) return { netlist, diagnostics };
  const source = await open('sdf', options.sdf);
  const format = await formatFor('delayFormat', 'sdf', source, context);
  const nanoseconds = options.nanoseconds ?? library.nanoseconds ?? 1;
  const stated = withStatedDelays(netlist, await format.read(source), source, { spec, library, nanoseconds, isChosen });
  return { netlist: stated.netlist, diagnostics: [...diagnostics, ...stated.diagnostics] };
}

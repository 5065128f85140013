// Puts the capacitances of a SPEF file on the nets of a netlist.
import type { Diagnostic, ReadParasitics } from 'rubato-eda';
import type { Bounds, Library, Netlist } from 'rubato-eda/model';
import { listed, mismatch, netFinder, netsOnPins, stemFinder } from './names.ts';

/** On any process, the longest wire of a layout is more than this fraction of the lightest pin. */
const LEAST_WIRE_PER_PIN = 0.01;

/** Refuses capacitances that are in pF under a header that says fF. They would pass as a layout with no wires. */
export function checkScale({ nets }: ReadParasitics, { cells }: Library, file: string): void {
  const longest = nets.reduce((most, { picofarads }) => Math.max(most, picofarads[1]), 0);
  const pins = cells.flatMap(({ electrical }) => electrical?.pins ?? []).filter(({ typical }) => typical > 0);
  const lightest = pins.reduce((least, { typical }) => Math.min(least, typical), Infinity);
  if (longest === 0 || pins.length === 0 || longest >= LEAST_WIRE_PER_PIN * lightest) return;
  const [wire, pin] = [longest, lightest].map((picofarads) => Number(picofarads.toPrecision(3)));
  const message = `the longest wire of this file has ${wire} pF, which cannot be right beside pins of ${pin} pF or more`;
  throw mismatch(message, { file }, "Check its *C_UNIT. qflow's rc2dly writes pF, and calls them FF.");
}

export function withParasitics(
  netlist: Netlist,
  { nets }: ReadParasitics,
  file: string,
): { netlist: Netlist; diagnostics: Diagnostic[] } {
  const findNet = netFinder(netlist);
  const stemOf = stemFinder(netlist);
  const loads = new Map<string, Bounds>();
  for (const { name, picofarads } of nets) {
    const net = findNet(name);
    if (net === undefined) continue;
    const [least, most] = loads.get(stemOf(net)) ?? [0, 0];
    loads.set(stemOf(net), [least + picofarads[0], most + picofarads[1]]);
  }
  if (loads.size === 0) throw mismatch(`this file has no net of ${netlist.name}`, { file });
  const wired = new Set(netlist.gates.flatMap(netsOnPins).map(stemOf));
  const unextracted = [...wired].filter((net) => !loads.has(net));
  const strangers = nets.filter(({ name }) => findNet(name) === undefined);

  const diagnostics: Diagnostic[] = [];
  const warn = (message: string, names: readonly string[], origin = { file }): void => {
    if (names.length > 0)
      diagnostics.push({
        severity: 'warning',
        code: 'netlist.annotation',
        message: `${message}: ${listed(names)}`,
        ...origin,
      });
  };
  warn('this file lacks these nets, which keep the estimate of library.wire', unextracted);
  warn(
    `${netlist.name} lacks these nets`,
    strangers.map(({ name }) => name),
    strangers[0]?.origin,
  );
  const message = `the wires of ${loads.size} nets are each taken as one capacitance to ground, couplings included`;
  diagnostics.push({ severity: 'info', code: 'netlist.annotated', message, file });
  const parasitics = [...loads].map(([net, [least, most]]) => [net, least, most] as const);
  return { netlist: { ...netlist, parasitics, ...(unextracted.length > 0 && { unextracted }) }, diagnostics };
}

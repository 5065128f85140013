// Reads the user's netlist, and applies the delays, forks and assumptions that the options give.
import {
  completeNetlist,
  type Diagnostic,
  formatOf,
  type GateDraft,
  InputError,
  RealDelays,
  type StageRun,
  suggest,
} from 'rubato-eda';
import {
  type Bounds,
  type Gate,
  isNamedBy,
  type Net,
  type Netlist,
  nameSupply,
  namesRead,
  rewire,
  variable,
} from 'rubato-eda/model';
import type { netlistStage } from './declaration.ts';
import { fromDisk, fromStages } from './files.ts';
import { withHeldPorts } from './held-ports.ts';

/** A delay that an option states holds at every corner. */
const STATED = { delayOfCell: false, corners: undefined };

const noMatch = (message: string, name: string, gates: readonly GateDraft[]) =>
  new InputError({
    code: 'netlist.no-match',
    message,
    hint: suggest(
      name,
      gates.map(({ output }) => output),
    ),
  });

/**
 * A delay makes a buffer of an alias. A pattern with `*` means the gates, and reaches aliases only if it fits no gate:
 * a wire that was verified as slow as a gate could hide a race.
 */
function withDelay(gates: readonly GateDraft[], pattern: string, delays: Pick<Gate, 'rise' | 'fall'>): GateDraft[] {
  const named = gates.filter((gate) => isNamedBy(gate, pattern));
  if (named.length === 0) throw noMatch(`no gate matches "${pattern}"`, pattern, gates);
  const real = named.filter(({ alias }) => !alias);
  const chosen = new Set(real.length > 0 && pattern.includes('*') ? real : named);
  return gates.map((gate) =>
    chosen.has(gate) ? { ...gate, ...delays, ...STATED, instant: undefined, alias: undefined } : gate,
  );
}

/**
 * Takes over the delays of a stored netlist, by the nets that its gates drive. There, a gate may have the name of its
 * net's alias, which is then still a wire.
 */
function withStoredDelays(gates: readonly GateDraft[], stored: Netlist, { aliases }: Netlist): GateDraft[] {
  const timed = new Map(
    stored.gates.map(({ output, rise, fall, corners }) => [
      output,
      { rise, fall, ...STATED, corners, alias: undefined },
    ]),
  );
  const drivers = new Set(gates.flatMap(({ output, alias }) => (alias ? [] : output)));
  for (const [name, net] of aliases ?? []) {
    const delays = timed.get(net);
    if (!delays || !drivers.has(name) || timed.has(name)) continue;
    timed.set(name, delays);
    timed.delete(net);
  }
  return gates.map((gate) => ({ ...gate, ...timed.get(gate.output) }));
}

function unusedAssumptions(stored: Netlist, { gates }: Netlist): Diagnostic[] {
  const driven = new Set(gates.map(({ output }) => output));
  const unused = stored.gates.find(({ output }) => !driven.has(output));
  if (!unused) return [];
  const message = `netlist.assumptions has delays for ${unused.output}, which no gate of the netlist drives`;
  return [{ severity: 'warning', code: 'netlist.no-match', message, ...unused.origin }];
}

/** Leads one branch of a wire through a buffer, named `net__reader`. */
function withFork(netlist: Netlist, spec: Net, fork: { net: string; to: string; delay: Bounds }): Netlist {
  const { gates } = netlist;
  const { delay } = fork;
  const aliases = new Map(netlist.aliases);
  const [net, to] = [fork.net, fork.to].map((name) => aliases.get(name) ?? name);
  const reader = gates.find((gate) => gate.output === to && net !== to && namesRead(gate).includes(net));
  if (!reader) throw noMatch(`no gate ${to} reads ${net}`, to, gates);
  const output = nameSupply([...spec.signals.map(({ name }) => name), ...gates.map((gate) => gate.output)])(
    `${net}__${to}`,
  );
  const { initial } = gates.find((gate) => gate.output === net) ??
    spec.signals.find(({ name }) => name === net) ?? { initial: 0 };
  const wire: Gate = { output, function: variable(net), initial, rise: delay, fall: delay, wire: true };
  const pins = reader.pins?.map(([pin, on]) => [pin, on === net ? output : on] as const);
  const rewired = {
    ...reader,
    ...rewire(reader, (name) => (name === net ? variable(output) : undefined)),
    ...(pins && { pins }),
  };
  return { ...netlist, gates: [...gates.map((gate) => (gate === reader ? rewired : gate)), wire] };
}

export const readNetlist: StageRun<typeof netlistStage> = async (
  { netlistSource, files = {}, spec, library },
  options,
  context,
) => {
  const { from, top, nanoseconds, delays, forks, assumptions } = options;
  const open = from === undefined ? fromDisk(context) : fromStages(files);
  const circuit = from === undefined ? netlistSource : await open('from', from);
  const format = await formatOf('netlistFormat', circuit, context);
  const read = withHeldPorts(await format.read(circuit, { spec, library, top, nanoseconds }), spec, options);
  let stored: Netlist | undefined;
  if (assumptions !== undefined) {
    const source = await open('assumptions', assumptions);
    const json = await context.extension('netlistFormat', 'json');
    stored = completeNetlist(await json.read(source, { spec, library }), spec).netlist;
  }
  // Layout states the delays anew. A stored one could only land on what is no cell, such as the wire of a lost buffer.
  const isAnnotated = options.spef !== undefined || options.sdf !== undefined;
  if (stored && (isAnnotated || options.strict)) stored = { ...stored, gates: [], corners: undefined };
  const adjust = (drafts: readonly GateDraft[]): readonly GateDraft[] => {
    let gates = stored ? withStoredDelays(drafts, stored, completeNetlist(read, spec).netlist) : drafts;
    for (const [pattern, given] of Object.entries(delays))
      gates = withDelay(gates, pattern, 'rise' in given ? given : { rise: given, fall: given });
    return gates;
  };
  const realDelays = await RealDelays.of(library, context);
  const startByReset = options.reset !== undefined || options.strict;
  let { netlist, diagnostics } = completeNetlist(read, spec, { library, realDelays, startByReset, adjust });
  if (stored) {
    diagnostics.push(...unusedAssumptions(stored, netlist));
    netlist = { ...netlist, environment: stored.environment, ...(stored.corners && { corners: stored.corners }) };
  }
  if (netlist.reset) {
    // A wait that a file states was verified for another circuit or for other delays, so here it is only a promise.
    const { wait, ...reset } = netlist.reset;
    const promisedWait = options.resetWait ?? stored?.reset?.wait ?? wait;
    netlist = { ...netlist, promisedWait, ...(startByReset ? { reset } : { isResetBelieved: true }) };
  }
  if (isAnnotated) {
    const { backAnnotate } = await import('./annotation/annotate.ts');
    const annotated = await backAnnotate(netlist, { spec, library }, options, open, context);
    netlist = annotated.netlist;
    diagnostics.push(...annotated.diagnostics);
  }
  for (const fork of forks) netlist = withFork(netlist, spec, fork);
  const result = { artifacts: { netlist }, metrics: { 'netlist.gates': netlist.gates.length }, diagnostics };
  if (from === undefined) return result;
  // The stage ships these files as they are, so that a later one cannot change them behind the proof.
  const shipped = [from, options.spef, options.sdf].filter((name) => name !== undefined);
  return { ...result, files: Object.fromEntries(shipped.map((name) => [name, files[name]])) };
};

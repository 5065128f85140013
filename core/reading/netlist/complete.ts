import type { GateDraft, ReadNetlist } from '../../contracts/formats.ts';
import type { RealDelays } from '../../contracts/real-delays.ts';
import { type Diagnostic, InputError } from '../../flow/diagnostic.ts';
import { type Gate, type Library, type Net, type Netlist, namesRead, verilogName } from '../../model/index.ts';
import { mergeAliases, renameNets } from './aliases.ts';
import { checkCells } from './cells.ts';
import { stateFromReset } from './reset.ts';
import { settle } from './settle.ts';

/** The signals under the names that tools without escaped identifiers give them, where no two would share one. */
function plainSpellings({ signals }: Net): Map<string, string | undefined> {
  const spellings = new Map<string, string | undefined>();
  for (const { name } of signals) {
    const plain = name.replaceAll('.', '_');
    spellings.set(plain, spellings.has(plain) ? undefined : name);
  }
  return spellings;
}

/**
 * Gives a net the name of the signal that it stands for: `d[0]` is `d__0`, the port `a_b` is `a.b`, and Verilog's
 * escapes are undone.
 */
function signalNamer(spec: Net, used: ReadonlySet<string>, ports: ReadNetlist['ports'] = []): (name: string) => string {
  const spellings = new Map<string, string>();
  const plain = plainSpellings(spec);
  for (const port of ports) {
    const name = plain.get(port.name);
    if (name !== undefined && !used.has(name)) spellings.set(port.name, name);
  }
  for (const { name } of spec.signals.filter((signal) => !used.has(signal.name))) {
    for (const other of [verilogName(name), name.replace(/__(\d+)$/, '[$1]'), name.replace(/\[(\d+)\]$/, '__$1')])
      spellings.set(other, name);
  }
  return (name) => spellings.get(name) ?? name;
}

/** A reset is written out as a port in place of its gate, so the gate must be the constant that the port then has. */
function checkReset({ reset, gates }: ReadNetlist): void {
  if (!reset) return;
  const gate = gates.find(({ output }) => output === reset.net);
  const released = 1 - reset.active;
  const isReleased = gate && 'function' in gate && gate.function.op === 'const' && gate.function.value === released;
  if (isReleased && gate.initial !== reset.active) return;
  const message = `the reset ${reset.net} needs a gate that is the constant ${released}`;
  throw new InputError({ code: 'netlist.invalid', message, ...(gate ?? gates[0])?.origin });
}

export interface CompletionOptions {
  /** The library whose cells the gates name. */
  readonly library?: Library;
  /** Gives the gates that have no delay of their own that of their cells, as they are wired. */
  readonly realDelays?: RealDelays;
  /** Takes the initial state from the netlist's reset, whatever values the file states. */
  readonly startByReset?: boolean;
  /** Changes gates once their nets have the specification's names, and before aliases are merged. */
  readonly adjust?: (gates: readonly GateDraft[]) => readonly GateDraft[];
}

/**
 * A netlist as it was read, with its nets matched to the specification, its aliases merged, its gates compared with
 * their cells, and every initial value settled.
 */
export function completeNetlist(
  read: ReadNetlist,
  spec: Net,
  { library, realDelays, startByReset, adjust = (gates) => gates }: CompletionOptions = {},
): { netlist: Netlist; diagnostics: Diagnostic[] } {
  checkReset(read);
  const cellDiagnostics = checkCells(read.gates, library);
  const nameOf = signalNamer(
    spec,
    new Set([...(read.inputs ?? []), ...read.gates.flatMap((gate) => [gate.output, ...namesRead(gate)])]),
    read.ports,
  );
  const named = adjust(read.gates.map((gate) => renameNets(gate, nameOf)));
  const { gates: drafts, aliases, diagnostics: aliasDiagnostics } = mergeAliases(named, spec);
  const netOf = (name: string): string => aliases.get(nameOf(name)) ?? nameOf(name);
  const known = new Map(spec.signals.map(({ name, initial }) => [name, initial]));
  for (const [name, value] of read.inputValues ?? []) {
    if (known.get(nameOf(name)) !== 1 - value) continue;
    const message = `the netlist's initial state has the input ${name} at ${value}, and the specification has it at ${1 - value}`;
    throw new InputError({
      code: 'netlist.initial-state',
      message,
      file: drafts[0]?.origin?.file,
      hint: 'Correct one of the two.',
    });
  }
  const afterReset = startByReset && read.reset ? stateFromReset(drafts, spec, read.reset) : undefined;
  for (const { output, initial } of drafts) {
    const value = afterReset ? afterReset.values.get(output) : initial;
    if (value !== undefined) known.set(output, value);
  }
  const unsettled = settle(drafts, known);
  const guessed = unsettled.map(
    ({ output, origin }): Diagnostic => ({
      severity: 'warning',
      code: 'netlist.initial-state',
      message: `nothing settles the initial value of ${output}; it is taken as 0`,
      hint: 'State it under the comment "signal values at the initial state:".',
      ...origin,
    }),
  );
  const ports = (kind: string): string[] => spec.signals.flatMap((signal) => (signal.kind === kind ? signal.name : []));
  const transitions = new Map(
    spec.transitions.flatMap(({ name }) =>
      [verilogName(name), name.replace(/\/0$/, ''), `${name}/0`, name].map((each) => [each, name]),
    ),
  );
  const netlist: Netlist = {
    name: read.name,
    inputs: ports('input'),
    outputs: ports('output'),
    gates: drafts.map(({ delayOfCell: _, ...gate }): Gate => ({ ...gate, initial: known.get(gate.output) ?? 0 })),
    environment: read.environment.map(({ transition, delay }) => ({
      transition: transitions.get(transition) ?? transition,
      delay,
    })),
    ...(unsettled.length > 0 && { guessed: unsettled.map(({ output }) => output) }),
    ...(read.corners && { corners: read.corners }),
    ...(read.reset && { reset: read.reset }),
    ...(afterReset && { start: afterReset.start }),
    ...(read.ties && { ties: read.ties }),
    ...(read.passive && {
      passive: read.passive.map((each) => ({
        ...each,
        pins: each.pins.map((pin) => ({ ...pin, net: netOf(pin.net) })),
      })),
    }),
    ...(read.instances && {
      instances: read.instances.map(({ path, ports: own }) => ({
        path,
        ports: own.map(([port, net]) => [port, netOf(net)]),
      })),
    }),
    ...(read.ports && { ports: read.ports.map((port) => ({ ...port, name: nameOf(port.name) })) }),
    ...(aliases.size > 0 && { aliases: [...aliases] }),
  };
  const timedByCell = new Set(drafts.flatMap(({ delayOfCell, output }) => (delayOfCell ? output : [])));
  return {
    netlist:
      timedByCell.size > 0 && realDelays
        ? realDelays.annotate(netlist, ({ output }) => timedByCell.has(output))
        : netlist,
    diagnostics: [...read.diagnostics, ...cellDiagnostics, ...aliasDiagnostics, ...guessed.slice(0, 20)],
  };
}

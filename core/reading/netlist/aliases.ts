import type { GateDraft } from '../../contracts/formats.ts';
import { type Diagnostic, InputError } from '../../flow/diagnostic.ts';
import { type Net, namesRead, rewire, variable } from '../../model/index.ts';

export function renameNets(gate: GateDraft, nameOf: (name: string) => string): GateDraft {
  return {
    ...gate,
    ...rewire(gate, (name) => variable(nameOf(name))),
    output: nameOf(gate.output),
    ...(gate.pins && { pins: gate.pins.map(([pin, net]) => [pin, nameOf(net)]) }),
  };
}

/** For each alias, the first net behind it that is no alias, or at which `stops`. */
function followAliases(aliases: ReadonlyMap<string, GateDraft>, stops: (name: string) => boolean): Map<string, string> {
  const ends = new Map<string, string>();
  for (const start of aliases.keys()) {
    const chain = new Set<string>();
    let net = start;
    for (let gate = aliases.get(net); gate && !ends.has(net); gate = stops(net) ? undefined : aliases.get(net)) {
      if (chain.has(net)) {
        const message = `nothing drives ${net}: it is only another name for itself`;
        throw new InputError({ code: 'netlist.invalid', message, ...gate.origin });
      }
      chain.add(net);
      [net] = namesRead(gate);
    }
    const end = stops(net) ? net : (ends.get(net) ?? net);
    for (const link of chain) ends.set(link, end);
  }
  return ends;
}

/**
 * Makes one net of each net and its aliases, and gives the name that each merged one now has. A net takes the name of
 * the signal that is its alias. Where it cannot, being two signals at once, the alias stays as a gate with no delay.
 */
export function mergeAliases(
  gates: readonly GateDraft[],
  spec: Net,
): { gates: GateDraft[]; aliases: Map<string, string>; diagnostics: Diagnostic[] } {
  const signals = new Set(spec.signals.map(({ name }) => name));
  const drivers = new Map(spec.signals.map(({ name, kind }) => [name, kind === 'input' ? 1 : 0]));
  for (const { output } of gates) drivers.set(output, (drivers.get(output) ?? 0) + 1);
  // A net with two drivers stays as it is, for verification to refuse.
  const wires = new Map(
    gates.filter(({ alias, output }) => alias && drivers.get(output) === 1).map((gate) => [gate.output, gate]),
  );
  const roots = followAliases(wires, () => false);
  const sources = followAliases(wires, (name) => signals.has(name));

  const signalsOn = new Map<string, string[]>();
  const merged = new Map<string, string>();
  for (const [alias, source] of sources) {
    // An alias of a net with no driver stays too: verification refuses it, unless a module drives that net.
    if (!drivers.get(roots.get(alias) ?? alias)) continue;
    if (!signals.has(alias)) merged.set(alias, source);
    else if (!signals.has(source)) signalsOn.get(source)?.push(alias) ?? signalsOn.set(source, [alias]);
  }
  const dropped = new Set(merged.keys());
  const taken = new Map<string, string>();
  for (const [source, [signal, rival]] of signalsOn) {
    // Of two signals on one net, neither comes first.
    if (rival !== undefined) continue;
    taken.set(source, signal);
    dropped.add(signal);
  }
  const aliases = new Map([...merged].map(([alias, source]) => [alias, taken.get(source) ?? source]));
  for (const [source, signal] of taken) aliases.set(source, signal);

  const kept = gates
    .filter(({ output }) => !dropped.has(output))
    .map(({ alias, ...gate }): GateDraft => {
      const timed: GateDraft = alias ? { ...gate, rise: [0, 0], fall: [0, 0] } : gate;
      return aliases.size > 0 ? renameNets(timed, (name) => aliases.get(name) ?? name) : timed;
    });
  const [first] = wires.values();
  if (!first) return { gates: kept, aliases, diagnostics: [] };
  const which = wires.size > 1 ? `${first.output} and ${wires.size - 1} more are wires` : `${first.output} is a wire`;
  const note: Diagnostic = {
    severity: 'info',
    code: 'netlist.alias',
    message: `${which}, with no delay`,
    hint: 'For a buffer, give the assignment a delay, or name its net in netlist.delays.',
    ...first.origin,
  };
  return { gates: kept, aliases, diagnostics: [note] };
}

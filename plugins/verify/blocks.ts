import { InputError, suggest } from 'rubato-eda';
import { type Design, type Gate, type Net, namesRead, substitute, variable } from 'rubato-eda/model';

function renamed(net: Net, nameOf: (name: string) => string): Net {
  const transitions = net.transitions.map((transition) => ({
    ...transition,
    rules: transition.rules.map((rule) =>
      rule.guard ? { ...rule, guard: substitute(rule.guard, (name) => variable(nameOf(name))) } : rule,
    ),
  }));
  return { ...net, transitions, signals: net.signals.map((signal) => ({ ...signal, name: nameOf(signal.name) })) };
}

/**
 * Takes the gates of an instance out of a design and puts its specification in their place, as a module. The
 * specification's signals are the instance's ports, or else nets of the design.
 */
export function replaceBlock(design: Design, instance: string, given: Net): { block: Design; around: Design } {
  const { netlist, modules = [] } = design;
  const refuse = (message: string, hint?: string) => new InputError({ code: 'verify.bad-block', message, hint });
  const isInside = ({ module = '' }: Gate): boolean => module === instance || module.startsWith(`${instance}.`);
  const gates = netlist?.gates.filter(isInside) ?? [];
  if (!netlist || gates.length === 0) {
    throw refuse(
      `the netlist has no instance "${instance}"`,
      suggest(instance, new Set(netlist?.gates.flatMap(({ module }) => module ?? []))),
    );
  }
  const ports = new Map(netlist.instances?.find(({ path }) => path === instance)?.ports);
  const internal = new Set(given.signals.flatMap(({ name, kind }) => (kind === 'internal' ? name : [])));
  const spec = renamed(given, (name) => (internal.has(name) ? `${instance}.${name}` : (ports.get(name) ?? name)));
  const named = (kind: string): string[] => spec.signals.flatMap((signal) => (signal.kind === kind ? signal.name : []));
  const outside = netlist.gates.filter((gate) => !isInside(gate));
  const readOutside = new Set([...outside.flatMap(namesRead), ...netlist.outputs]);
  const leak = gates.find(({ output }) => readOutside.has(output) && !named('output').includes(output));
  if (leak) throw refuse(`${leak.output} leaves the block ${instance}, and is no output of its specification`);
  return {
    block: {
      spec,
      netlist: { name: instance, inputs: named('input'), outputs: named('output'), gates, environment: [] },
    },
    around: { ...design, netlist: { ...netlist, gates: outside }, modules: [...modules, spec] },
  };
}

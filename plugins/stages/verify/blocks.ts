// Hierarchical verification, in which the user gives instances specifications of their own.
import { InputError, suggest } from 'rubato-eda';
import {
  type Design,
  type Gate,
  type Net,
  namesRead,
  placeNeighbours,
  substitute,
  type Verdict,
  type VerifyOptions,
  variable,
} from 'rubato-eda/model';

export function renamed(net: Net, nameOf: (name: string) => string): Net {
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
function replaceBlock(design: Design, instance: string, given: Net): { block: Design; around: Design } {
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
  const own = netlist.instances?.find(({ path }) => path === instance)?.ports ?? [];
  const ports = new Map([...(netlist.aliases ?? []), ...own]);
  const internal = new Set(given.signals.flatMap(({ name, kind }) => (kind === 'internal' ? name : [])));
  const spec = renamed(given, (name) => (internal.has(name) ? `${instance}.${name}` : (ports.get(name) ?? name)));
  const named = (kind: string): string[] => spec.signals.flatMap((signal) => (signal.kind === kind ? signal.name : []));
  const names = spec.signals.map(({ name }) => name);
  const tied = names.find((name, at) => names.indexOf(name) !== at);
  if (tied) throw refuse(`two signals of the specification of the block ${instance} are the one net ${tied}`);
  const outside = netlist.gates.filter((gate) => !isInside(gate));
  const watched = [design.spec, ...modules].flatMap(({ signals }) => signals.map(({ name }) => name));
  const readOutside = new Set([...outside.flatMap(namesRead), ...netlist.outputs, ...watched]);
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

export interface BlockProof {
  readonly verdict: Verdict;
  /** What the verdict is about: the design with its blocks replaced, or the flat one. */
  readonly design: Design;
  /** The instances whose specifications stand for them in that design. */
  readonly replaced: readonly string[];
}

/** Whether assumptions could rule out a branch, which a module with more runs than its block might still take. */
function mayLoseBranch({ spec, netlist }: Design): boolean {
  const hasChoice = placeNeighbours(spec).consumers.some(({ length }) => length > 1);
  const hasGuard = spec.transitions.some(({ rules }) => rules.some(({ guard }) => guard));
  return (hasChoice || hasGuard) && (netlist?.environment.length ?? 0) > 0;
}

/**
 * Verifies each instance against its specification, and then the rest with those in their place. Each part then has
 * more runs than in the flat design, so an output that comes only in some of them proves nothing. Where that is all
 * that stands in the way, the flat design decides.
 */
export function verifyByBlocks(
  flat: Design,
  blocks: readonly (readonly [instance: string, spec: Net])[],
  verify: (design: Design, more?: VerifyOptions) => Verdict,
): BlockProof {
  let design = flat;
  const parts = blocks.map(([instance, spec]): [Design, VerifyOptions] => {
    const { block, around } = replaceBlock(design, instance, spec);
    design = around;
    return [block, { outputBounds: true, separations: [] }];
  });
  const instances = blocks.map(([instance]) => instance);
  let isDoubtful = mayLoseBranch(flat);
  const verifyPart = (part: Design, options: VerifyOptions = {}): Verdict => {
    const verdict = verify(part, { ...options, fairOutputs: true });
    if (!verdict.findings.some(({ kind }) => kind === 'missing-output')) return verdict;
    isDoubtful = true;
    return verify(part, options);
  };
  for (const [at, [block, options]] of parts.entries()) {
    const verdict = verifyPart(block, options);
    if (verdict.status !== 'pass') return { verdict, design, replaced: instances.slice(0, at) };
  }
  const verdict = verifyPart(design);
  if (verdict.status === 'pass' && isDoubtful) return { verdict: verify(flat), design: flat, replaced: [] };
  return { verdict, design, replaced: instances };
}

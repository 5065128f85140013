// An assumption is legal if an environment that obeys the specification can meet it, and can still do all it could.
import {
  assumableBounds,
  type Design,
  type Finding,
  formatBounds,
  kindOf,
  type Net,
  placeNeighbours,
  type VerifyOptions,
} from 'rubato-eda/model';
import { explore } from './explore.ts';
import { type Firings, firingsIn, specFirings } from './firings.ts';
import type { Space } from './search/space.ts';
import type { SpecTransition } from './system/compile-design.ts';

/** The assumptions that no legal environment could meet. */
export function assumptionFindings({ spec, netlist }: Design): Finding[] {
  const named = new Map(spec.transitions.map((transition) => [transition.name, transition]));
  return (netlist?.environment ?? []).flatMap(({ transition: subject, delay }): Finding[] => {
    const refuse = (message: string): Finding[] => [{ kind: 'environment', subject, message }];
    const transition = named.get(subject);
    if (!transition || kindOf(spec, transition) !== 'input') {
      return refuse(`An assumption names ${subject}, which is no input transition.`);
    }
    const allowed = assumableBounds(spec, transition);
    if (!allowed) {
      const reason = spec.datapath ? "it comes from the design's own datapath" : 'its arcs have no bounds in common';
      return refuse(`Nothing may be assumed of ${subject}, since ${reason}.`);
    }
    const [lower, upper] = delay;
    if (allowed[0] <= lower && lower <= upper && upper <= allowed[1]) return [];
    const stated = formatBounds(allowed);
    return refuse(`The assumption ${formatBounds(delay)} on ${subject} leaves the specification's bounds, ${stated}.`);
  });
}

const hasBranches = (spec: Net): boolean =>
  placeNeighbours(spec).consumers.some(({ length }) => length > 1) ||
  spec.transitions.some(({ rules }) => rules.some(({ guard }) => guard));

/** The transitions that could fire before and now never do, or that always could again and now come to an end. */
function lostSince(before: Firings, now: Firings): string[] {
  return [...before.ever].filter((name) => !now.ever.has(name) || (before.always.has(name) && !now.always.has(name)));
}

/**
 * The transitions that the specification can fire on its own and that the assumptions rule out, whether they lose a
 * race or are never reached. Gives a reason instead if that cannot be told.
 *
 * A circuit may itself never lead to a branch, as when it always orders two concurrent outputs. That clears the
 * assumptions only if the circuit is right without them: otherwise its fault may lie on that very branch.
 * `firingsIfRight` searches a design, and gives nothing unless it passes.
 */
export function lostBranches(
  design: Design,
  { space, steps }: { space: Space; steps: readonly SpecTransition[] },
  options: VerifyOptions,
  firingsIfRight: (design: Design) => Firings | undefined,
): string[] | string {
  const { spec, netlist } = design;
  if (!netlist || (netlist.environment.length === 0 && !options.gatesNarrowed) || !hasBranches(spec)) return [];
  const assumed = specFirings(space, steps);
  const all = new Set(steps.map(({ name }) => name));
  if (assumed.always.size === all.size) return [];

  const alone = explore(spec, { ...options, traces: false });
  if (alone.status === 'limit') return alone.reason;
  const possible =
    alone.status === 'complete'
      ? firingsIn(alone.graph.edges, (index) => [spec.transitions[index].name])
      : { ever: all, always: new Set<string>() };
  const lost = lostSince(possible, assumed);
  if (lost.length === 0 || options.gatesNarrowed) return lost;
  const free = firingsIfRight({ ...design, netlist: { ...netlist, environment: [] } });
  return free ? lostSince(free, assumed).filter((name) => lost.includes(name)) : lost;
}

import { InputError, suggest } from 'rubato-eda';
import {
  type Activation,
  assumableBounds,
  type Bounds,
  type Constraints,
  type Gate,
  matchWildcards,
  type Net,
  type Netlist,
  sameBounds,
} from 'rubato-eda/model';
import type { Freedom } from './declaration.ts';

/** A delay whose two bounds are variables. */
export interface Delay {
  readonly name: string;
  /** The gates that share it, or the one gate or transition that has it. */
  readonly owners: readonly string[];
  readonly kind: Constraints['assumptions'][number]['kind'];
  /** As the design has it. */
  readonly stated: Bounds;
  /** Where its bounds may lie, and how far apart. */
  readonly range: Bounds;
  readonly width: Bounds;
}

/** The bounds of each delay, in their order. */
export type Assignment = readonly Bounds[];

export const labelOf = ({ name, kind }: Delay): string =>
  name + ({ rise: '+', fall: '-', gate: '', input: '' } as const)[kind];

function isFreedBy(gate: Gate, { gate: named, cell, wire }: Freedom): boolean {
  if (gate.instant || ('function' in gate && gate.function.op === 'const')) return false;
  if (cell !== undefined) return gate.cell !== undefined && matchWildcards(cell, gate.cell);
  const pattern = gate.wire ? wire : named;
  return (
    pattern !== undefined &&
    [gate.output, gate.instance].some((name) => name !== undefined && matchWildcards(pattern, name))
  );
}

/** The free delays of a design. Later entries win. */
export class Delays {
  readonly list: readonly Delay[];
  private readonly netlist: Netlist;
  private readonly indices: ReadonlyMap<string, number>;

  constructor(spec: Net, netlist: Netlist, freedoms: readonly Freedom[]) {
    const assumed = new Map(netlist.environment.map(({ transition, delay }) => [transition, delay]));
    const inputs = spec.transitions.flatMap((each) => {
      const allowed = assumableBounds(spec, each);
      return allowed ? { ...each, allowed } : [];
    });
    const found = new Map<string, Delay>();
    for (const freedom of freedoms) {
      const { environment, within, width, shared } = freedom;
      const pattern = freedom.gate ?? freedom.cell ?? freedom.wire ?? environment ?? '';
      const groups = new Map<string, Delay & { owners: string[] }>();
      const add = (name: string, kind: Delay['kind'], stated: Bounds): void => {
        const [lower, upper] = within ?? stated;
        const range: Bounds =
          kind === 'input'
            ? [Math.ceil(Math.max(lower, stated[0])), Math.floor(Math.min(upper, stated[1]))]
            : [Math.ceil(lower), Math.floor(upper)];
        // No real gate has one exact delay.
        const least = kind === 'input' ? 0 : Math.min(1, range[1] - range[0]);
        if (range[0] > range[1]) return;
        // Only gates that start out alike can share a delay.
        const label = shared && kind !== 'input' ? pattern : name;
        const key = `${kind} ${stated} ${label}`;
        const delay = groups.get(key) ?? {
          name: label,
          owners: [],
          kind,
          stated,
          range,
          width: width ?? [least, Infinity],
        };
        delay.owners.push(name);
        groups.set(key, delay);
        found.set(`${kind} ${name}`, delay);
      };
      const gates = netlist.gates.filter((gate) => isFreedBy(gate, freedom));
      const edges = inputs.filter(
        (each) =>
          environment !== undefined &&
          [each.name, spec.signals[each.signal].name].some((name) => matchWildcards(environment, name)),
      );
      for (const { output, rise, fall } of gates) {
        if (sameBounds(rise, fall)) add(output, 'gate', rise);
        else
          for (const [kind, stated] of [
            ['rise', rise],
            ['fall', fall],
          ] as const)
            add(output, kind, stated);
      }
      for (const each of edges) add(each.name, 'input', assumed.get(each.name) ?? each.allowed);
      if (gates.length + edges.length > 0 || pattern === '*') continue;
      const hint = suggest(pattern, [
        ...netlist.gates.flatMap(({ output, cell }) => [output, cell ?? output]),
        ...inputs.map(({ name }) => name),
      ]);
      throw new InputError({
        code: 'constraints.bad-limit',
        message: `"${pattern}" matches no delay that can be free`,
        hint,
      });
    }
    this.netlist = netlist;
    const positions = new Map([...new Set(found.values())].map((delay, index) => [delay, index]));
    this.list = [...positions.keys()].map((delay) => ({
      ...delay,
      owners: delay.owners.filter((owner) => found.get(`${delay.kind} ${owner}`) === delay),
    }));
    this.indices = new Map([...found].map(([key, delay]) => [key, positions.get(delay) ?? 0]));
  }

  /** The index of the delay that an activation runs on, if that is free. */
  of(owner: Activation['owner']): number | undefined {
    if ('transition' in owner) return this.indices.get(`input ${owner.transition}`);
    return this.indices.get(`gate ${owner.gate}`) ?? this.indices.get(`${owner.edge} ${owner.gate}`);
  }

  /** The widest bounds of each delay, in whole numbers. */
  get open(): Assignment {
    return this.list.map(({ range }) => range);
  }

  /** Whether a delay differs from what the design says. One that is only rounded to whole numbers does not. */
  isChanged(index: number, assignment: Assignment): boolean {
    const { stated } = this.list[index];
    return !sameBounds(assignment[index], [Math.ceil(stated[0]), Math.floor(stated[1])]);
  }

  apply(assignment: Assignment): Netlist {
    const changed = (index: number | undefined): Bounds | undefined =>
      index !== undefined && this.isChanged(index, assignment) ? assignment[index] : undefined;
    const gates = this.netlist.gates.map((gate) => {
      const [rise, fall] = (['rise', 'fall'] as const).map(
        (edge) => changed(this.of({ gate: gate.output, edge })) ?? gate[edge],
      );
      return { ...gate, rise, fall };
    });
    const environment = new Map(this.netlist.environment.map(({ transition, delay }) => [transition, delay]));
    for (const [index, { name, kind }] of this.list.entries())
      if (kind === 'input' && this.isChanged(index, assignment)) environment.set(name, assignment[index]);
    return {
      ...this.netlist,
      gates,
      environment: [...environment].map(([transition, delay]) => ({ transition, delay })),
    };
  }
}

/**
 * What may go wrong at one reader whose wires are slow. A branch is pending from an edge of its net until that edge is
 * known to have arrived, and until then the reader may see either value. Bit k of `pending` stands for the k-th branch.
 *
 * Invariant: while no branch is late, the reader does only what it could do with ideal wires and a longer delay.
 */
import {
  evaluate,
  type Gate,
  kindOf,
  type Net,
  namesRead,
  nextValue,
  placeNeighbours,
  support,
} from 'rubato-eda/model';
import { bitAt } from '../system/condition.ts';
import type { Move } from '../system/machine.ts';
import type { Edges } from './edges.ts';

export interface Step {
  readonly pending: number;
  /** Branches of which one at least should have arrived before this move. Absent if all is well. */
  readonly late?: number;
}

export interface Reader {
  /** The wire of each branch. */
  readonly branches: readonly number[];
  /** False if a move can change nothing here. */
  notices(move: Move, wire: number): boolean;
  step(pending: number, key: Int32Array, move: Move, next: Int32Array): Step;
}

/** Neither 0 nor 1: set and reset are both on. */
const SHORT = 2;

const bitsOf = (mask: number): number[] =>
  Array.from({ length: 32 - Math.clz32(mask) }, (_, at) => 1 << at).filter((bit) => mask & bit);

/** In ascending order, so each comes after its own subsets. */
function subsetsOf(mask: number): number[] {
  const subsets = [0];
  for (const bit of bitsOf(mask)) subsets.push(...subsets.map((each) => each | bit));
  return subsets;
}

export class GateReader implements Reader {
  readonly branches: readonly number[];
  private readonly gate: Gate;
  /** The nets of the branches, and then those that the gate reads inside its cell. A view has a bit for each. */
  private readonly nets: readonly string[];
  private readonly wires: readonly number[];
  /** The position of its output in a view. */
  private readonly output: number;
  private readonly steps = new Map<number, Step>();
  private readonly drives = new Map<number, number>();

  constructor(gate: Gate, branches: readonly string[], edges: Edges) {
    this.gate = gate;
    this.nets = [...new Set([...branches, ...namesRead(gate), gate.output])];
    this.wires = this.nets.map((net) => edges.wireOf(net));
    this.branches = this.wires.slice(0, branches.length);
    this.output = this.nets.indexOf(gate.output);
  }

  notices(_: Move, wire: number): boolean {
    return this.wires.includes(wire);
  }

  step(before: number, key: Int32Array, _: Move, next: Int32Array): Step {
    const was = this.viewIn(key);
    const view = this.viewIn(next);
    const views = 1 << this.nets.length;
    const index = (before * views + was) * views + view;
    let step = this.steps.get(index);
    if (step) return step;
    step = this.stepBetween(before, was, view);
    this.steps.set(index, step);
    return step;
  }

  private stepBetween(before: number, was: number, view: number): Step {
    const changed = (was ^ view) & ((1 << this.branches.length) - 1);
    const value = (view >> this.output) & 1;
    const fired = value !== ((was >> this.output) & 1);
    const waiting = fired ? before & ~this.neededFor(value, was, before) : before;
    const pending = waiting | changed;
    // A second edge on a wire that still carries the first is a pulse, which the reader may or may not see.
    if (waiting & changed) return { pending, late: changed };
    const wrong = subsetsOf(pending).find((stale) => this.goesWrong(view, stale, value));
    return wrong === undefined ? { pending } : { pending, late: wrong & ~changed };
  }

  /** The branches without whose edges the gate could not have gone to a value. */
  private neededFor(value: number, view: number, pending: number): number {
    const exciting = subsetsOf(pending).filter((stale) => this.driveIn(view ^ stale) === value);
    return pending & ~exciting.reduce((all, stale) => all | stale, 0);
  }

  /** Whether old values on some branches short the gate, or excite it so that an arrival disables it again. */
  private goesWrong(view: number, stale: number, value: number): boolean {
    const drive = this.driveIn(view ^ stale);
    if (drive === SHORT) return true;
    return drive !== value && bitsOf(stale).some((bit) => this.driveIn(view ^ stale ^ bit) === value);
  }

  private viewIn(key: Int32Array): number {
    const { wires } = this;
    let view = 0;
    for (let at = 0; at < wires.length; at++) view |= bitAt(key, wires[at]) << at;
    return view;
  }

  private driveIn(view: number): number {
    let drive = this.drives.get(view);
    if (drive !== undefined) return drive;
    const { gate, nets } = this;
    const read = (net: string): 0 | 1 => ((view >> nets.indexOf(net)) & 1 ? 1 : 0);
    const isShort = 'set' in gate && evaluate(gate.set, read) === 1 && evaluate(gate.reset, read) === 1;
    drive = isShort ? SHORT : evaluate(nextValue(gate, gate.output), read);
    this.drives.set(view, drive);
    return drive;
  }
}

/** What the specification does next with one transition of an output, by the names of transitions. */
interface Sequel {
  /** Inputs that take its token, and so show that the environment has seen it. */
  readonly answers: ReadonlySet<string>;
  /** Edges of the circuit that may have to wait for it, with no input between. */
  readonly outputs: ReadonlySet<string>;
  /** It may withdraw something that the environment is about to do, which no ordering of a wire can make up for. */
  readonly withdraws: boolean;
}

function sequelOf(spec: Net, index: number, consumers: readonly (readonly number[])[]): Sequel {
  const { transitions } = spec;
  const kindAt = (each: number): string => kindOf(spec, transitions[each]);
  const takers = (each: number): number[] => transitions[each].post.flatMap((place) => consumers[place]);
  const guardedBy = (each: number, onlyDisabling = false): number[] => {
    const name = spec.signals[transitions[each].signal]?.name;
    return [...transitions.keys()].filter((other) =>
      transitions[other].rules.some(
        ({ guard, disabling }) => guard && (disabling || !onlyDisabling) && support(guard).includes(name),
      ),
    );
  };
  const later = new Set([...takers(index), ...guardedBy(index)]);
  for (const each of later) {
    if (kindAt(each) === 'input' || kindAt(each) === 'output') continue;
    for (const next of [...takers(each), ...guardedBy(each)]) later.add(next);
  }
  const rivals = transitions[index].rules.flatMap(({ place }) => consumers[place]);
  const namesOf = (all: Iterable<number>, kind: string): Set<string> =>
    new Set([...all].filter((each) => kindAt(each) === kind).map((each) => transitions[each].name));
  const waitsForIt = (each: number): boolean =>
    transitions[each].rules.some(({ place, check }) => !check && transitions[index].post.includes(place));
  return {
    answers: namesOf(takers(index).filter(waitsForIt), 'input'),
    outputs: new Set([...namesOf(later, 'output'), ...namesOf(later, 'internal')]),
    withdraws: [...rivals, ...guardedBy(index, true)].some((each) => kindAt(each) !== 'output'),
  };
}

/** The environment, at one output port. Above its one branch, `pending` holds which transition that carries. */
export class PortReader implements Reader {
  readonly branches: readonly number[];
  private readonly names: readonly string[];
  private readonly sequels: readonly Sequel[];
  /** By move, and by what was pending. */
  private readonly steps: Step[][] = [];

  constructor(spec: Net, net: string, edges: Edges) {
    const { consumers } = placeNeighbours(spec);
    const own = [...spec.transitions.keys()].filter(
      (each) => spec.signals[spec.transitions[each].signal]?.name === net,
    );
    this.branches = [edges.wireOf(net)];
    this.names = own.map((each) => spec.transitions[each].name);
    this.sequels = own.map((each) => sequelOf(spec, each, consumers));
  }

  notices(move: Move): boolean {
    const matters = (name: string): boolean =>
      this.names.includes(name) || this.sequels.some(({ answers, outputs }) => answers.has(name) || outputs.has(name));
    return move.effects.some(({ name = '', specified }) => specified && matters(name));
  }

  step(before: number, _: Int32Array, move: Move): Step {
    this.steps[move.id] ??= [];
    this.steps[move.id][before] ??= this.stepBy(before, move);
    return this.steps[move.id][before];
  }

  private stepBy(before: number, move: Move): Step {
    const taken = move.effects.flatMap(({ name, specified }) => (specified && name) || []);
    const own = this.names.findIndex((name) => taken.includes(name));
    const sequel = before & 1 ? this.sequels[before >> 1] : undefined;
    const waits = sequel !== undefined && !taken.some((name) => sequel.answers.has(name));
    const pending = own >= 0 ? 2 * own + 1 : waits ? before : 0;
    if (waits && (own >= 0 || taken.some((name) => sequel.outputs.has(name)))) return { pending, late: 1 };
    return this.sequels[own]?.withdraws ? { pending, late: 0 } : { pending };
  }
}

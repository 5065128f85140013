/**
 * One process as places and rules. The k-th occurrence of an edge in any unit is the same transition, which is how
 * units synchronise. A wait is no step of its own: it only adds its edge to the causes of the next action.
 */
import type { InputError } from 'rubato-eda';
import { type Bit, type Formula, type NetBuilder, type Origin, type Rule, UNBOUNDED } from 'rubato-eda/model';
import type { Clause, Delay, Edge, Name, Statement } from './program.ts';

/** What the names of a unit mean in the whole net. */
export interface Surroundings {
  readonly builder: NetBuilder;
  /** The path of the instance, and the unit's own name after it. */
  readonly module: string;
  readonly label: string;
  signalOf(name: Name): { readonly index: number; readonly name: string; readonly delays?: readonly [Delay, Delay] };
  initialOf(signal: number): Bit;
  guardOf(level: Formula, at: number): Formula;
  originOf(at: number): Origin;
  error(at: number, code: string, message: string): InputError;
}

/** Transitions of which any one will do. */
interface Cause {
  readonly transitions: readonly number[];
  readonly marked?: boolean;
  /** For a wait inside choices, the branch that it is in. */
  readonly within?: Branches;
}

/** The branch taken in each choice around a statement. */
type Branches = ReadonlyMap<Statement, number>;

const exclude = (ours: Branches, theirs: Branches): boolean =>
  [...ours].some(([choice, branch]) => (theirs.get(choice) ?? branch) !== branch);

/** Rivals for one token, and the causes that lead back to them from the end of a loop. */
interface Entry {
  readonly rivals: ReadonlyMap<number, Omit<Rule, 'place'>>;
  readonly returns: readonly (readonly Cause[])[];
}

/** Without entries it only waits. Without exits it never ends. */
interface Fragment {
  readonly entries: readonly Entry[];
  readonly exits: readonly Cause[];
}

const AT_ONCE: Delay = { delay: [0, 0] };
/** Keeps a short program from filling the memory. */
const MOST_PLACES = 2_000_000;
/** The ways to enter a choice multiply where its branches start with parallel actions. */
const MOST_ENTRIES = 4096;

/** Of several lists of causes one comes true, so each cause can share a place with one from each other list. */
function eitherOf(lists: readonly (readonly Cause[])[]): Cause[] {
  const open = lists.filter(({ length }) => length > 0);
  if (open.length === 1) return [...open[0]];
  return Array.from({ length: Math.max(0, ...open.map(({ length }) => length)) }, (_, at) => {
    const causes = open.map((list) => list[Math.min(at, list.length - 1)]);
    return {
      transitions: [...new Set(causes.flatMap(({ transitions }) => transitions))],
      marked: causes.some(({ marked }) => marked),
    };
  });
}

export class UnitCompiler {
  private readonly around: Surroundings;
  private readonly counts = new Map<string, number>();
  /** The places of waits inside choices, by their causes. Branches that wait for one edge share its token. */
  private readonly waits = new Map<string, { cause: Cause; rivals: Entry['rivals']; users: Branches[] }[]>();
  private branches: Branches = new Map();
  private dummies = 0;

  constructor(around: Surroundings) {
    this.around = around;
  }

  private transitionOf(edge: Edge, acts = false): number {
    const { builder, signalOf, originOf, module } = this.around;
    const { index, name } = signalOf(edge);
    const label = name + edge.sign;
    const instance = edge.instance ?? (this.counts.get(label) ?? 0) + 1;
    if (edge.instance === undefined) this.counts.set(label, instance);
    return builder.transition(
      instance === 1 ? label : `${label}/${instance}`,
      index,
      edge.sign,
      { origin: originOf(edge.at), ...(acts && module && { module }) },
      acts,
    );
  }

  private delayOf(edge: Edge): Delay {
    return this.around.signalOf(edge).delays?.[edge.sign === '+' ? 0 : 1] ?? { delay: UNBOUNDED };
  }

  private step(transition: number, timing: Omit<Rule, 'place'>): Fragment {
    return {
      entries: [{ rivals: new Map([[transition, timing]]), returns: [] }],
      exits: [{ transitions: [transition] }],
    };
  }

  private dummy(
    at: number,
    timing: Omit<Rule, 'place'>,
    name = `${this.around.label}.step${++this.dummies}`,
  ): Fragment {
    const { builder, originOf, module } = this.around;
    return this.step(builder.transition(name, -1, '~', { origin: originOf(at), ...(module && { module }) }), timing);
  }

  private shareWait(cause: Cause, within: Branches, rivals: Entry['rivals']): void {
    const key = `${cause.transitions} ${cause.marked}`;
    const places = this.waits.get(key) ?? [];
    const shared = places.find(({ users }) => users.every((user) => exclude(user, within)));
    if (shared) {
      shared.rivals = new Map([...shared.rivals, ...rivals]);
      shared.users.push(within);
    } else this.waits.set(key, [...places, { cause, rivals, users: [within] }]);
  }

  private connect(causes: readonly Cause[], entries: readonly Entry[]): void {
    const { builder } = this.around;
    for (const { rivals, returns } of causes.length > 0 ? entries : []) {
      for (const cause of eitherOf([causes, ...returns])) {
        if (cause.within?.size) this.shareWait(cause, cause.within, rivals);
        else builder.place(cause.transitions, rivals, cause.marked ?? false);
      }
      if (builder.placeCount > MOST_PLACES)
        throw this.around.error(0, 'handshake.too-big', `the program expands to more than ${MOST_PLACES} places`);
    }
  }

  private sequence(fragments: readonly Fragment[]): Fragment {
    let entries: readonly Entry[] = [];
    let exits: readonly Cause[] = [];
    for (const next of fragments) {
      this.connect(exits, next.entries);
      exits = next.entries.length > 0 ? next.exits : [...exits, ...next.exits];
      if (entries.length === 0) entries = next.entries;
    }
    return { entries, exits };
  }

  /** The same fragment, with a first step that no loop returns to. */
  private opened(fragment: Fragment, at: number): Fragment {
    if (fragment.entries.length === 0) return this.sequence([fragment, this.dummy(at, AT_ONCE)]);
    return fragment.entries.some(({ returns }) => returns.length > 0)
      ? this.sequence([this.dummy(at, AT_ONCE), fragment])
      : fragment;
  }

  private choice(statement: Statement & { kind: 'choice' }): Fragment {
    const { at, branches } = statement;
    const outer = this.branches;
    const fragments = branches.map(({ body }, branch) => {
      this.branches = new Map([...outer, [statement, branch]]);
      return this.opened(this.compile(body), at);
    });
    this.branches = outer;
    const returns = fragments.filter((_, index) => branches[index].repeats).map(({ exits }) => exits);
    let entries: Entry[] = [{ rivals: new Map(), returns }];
    for (const fragment of fragments) {
      if (entries.length * fragment.entries.length > MOST_ENTRIES)
        throw this.around.error(
          at,
          'handshake.too-big',
          'too many branches start with parallel actions; start each with one event',
        );
      entries = entries.flatMap(({ rivals }) =>
        fragment.entries.map((entry) => ({ rivals: new Map([...rivals, ...entry.rivals]), returns })),
      );
    }
    return {
      entries,
      exits: eitherOf(fragments.filter((_, index) => !branches[index].repeats).map(({ exits }) => exits)),
    };
  }

  private causesOf(all: readonly (readonly Edge[])[]): Cause[] {
    const known = new Map(
      [...new Set(all.flat())].sort((a, b) => a.at - b.at).map((edge) => [edge, this.transitionOf(edge)]),
    );
    return all.map((edges) => ({
      transitions: [...new Set(edges.map((edge) => known.get(edge) ?? 0))],
      marked: edges.some(({ initial }) => initial),
      within: this.branches,
    }));
  }

  private compile(statement: Statement): Fragment {
    switch (statement.kind) {
      case 'edges':
        return { entries: [], exits: this.causesOf(statement.all) };
      case 'level': {
        const { at, level, delay = AT_ONCE, weight } = statement;
        const guard = this.around.guardOf(level, at);
        return this.dummy(at, {
          ...delay,
          ...(!(guard.op === 'const' && guard.value) && { guard }),
          ...(weight && { weight }),
        });
      }
      case 'action':
        return this.step(this.transitionOf(statement.edge, true), statement.delay ?? this.delayOf(statement.edge));
      case 'dummy': {
        const { text, at } = statement.name;
        const count = (this.counts.get(text) ?? 0) + 1;
        this.counts.set(text, count);
        return this.dummy(
          at,
          statement.delay ?? AT_ONCE,
          `${this.around.module && `${this.around.module}.`}${text}${count > 1 ? `/${count}` : ''}`,
        );
      }
      case 'sequence':
        return this.sequence(statement.parts.map((part) => this.compile(part)));
      case 'parallel': {
        const fragments = statement.parts.map((part) => this.compile(part));
        return { entries: fragments.flatMap(({ entries }) => entries), exits: fragments.flatMap(({ exits }) => exits) };
      }
      case 'choice':
        return this.choice(statement);
      case 'loop': {
        const { entries, exits } = this.compile(statement.body);
        if (entries.length === 0) throw this.around.error(statement.at, 'handshake.invalid', 'the loop has no action');
        return { entries: entries.map((entry) => ({ ...entry, returns: [...entry.returns, exits] })), exits: [] };
      }
    }
  }

  process(body: Statement): void {
    this.connect([{ transitions: [], marked: true }], this.compile(body).entries);
    for (const { cause, rivals } of [...this.waits.values()].flat())
      this.around.builder.place(cause.transitions, rivals, cause.marked ?? false);
  }

  /** A loop of a rise and a fall, each of which is withdrawn with its condition. */
  gate(name: Name, clauses: readonly Clause[]): void {
    const { builder, signalOf, initialOf, guardOf, error } = this.around;
    const edges = clauses.map(({ edges: [[edge]] }) => edge);
    if (
      clauses.length !== 2 ||
      edges[0].sign === edges[1].sign ||
      signalOf(edges[0]).index !== signalOf(edges[1]).index
    ) {
      throw error(
        name.at,
        'handshake.invalid',
        'a gate has one condition for a rise and one for a fall of the same signal',
      );
    }
    const transitions = edges.map((edge) => this.transitionOf(edge, true));
    for (const [at, { when, delay = this.delayOf(edges[at]) }] of clauses.entries()) {
      if (when.kind !== 'level')
        throw error(edges[at].at, 'handshake.invalid', 'a gate waits on levels, and not on edges');
      const timing = { ...delay, guard: guardOf(when.level, when.at), disabling: true };
      builder.place(
        [transitions[1 - at]],
        new Map([[transitions[at], timing]]),
        (edges[at].sign === '-') === (initialOf(signalOf(edges[at]).index) === 1),
      );
    }
  }

  /** Rules that are only checked: an edge must follow another, or must find a level. */
  constraint(clauses: readonly Clause[]): void {
    for (const { when, delay = { delay: UNBOUNDED }, edges } of clauses) {
      const causes = when.kind === 'edges' ? this.causesOf(when.all) : undefined;
      for (const { transitions: checked } of this.causesOf(edges)) {
        const timing = {
          ...delay,
          check: true,
          ...(when.kind === 'level' && { guard: this.around.guardOf(when.level, when.at), disabling: true }),
        };
        for (const { transitions, marked = false } of causes ?? [{ transitions: checked, marked: true }]) {
          this.around.builder.place(transitions, new Map(checked.map((each) => [each, timing])), marked);
        }
      }
    }
  }
}

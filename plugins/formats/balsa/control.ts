/**
 * Each command has a working phase and a resetting phase. At the end of the first some signal of its own is high,
 * and at the end of the second all are low, so a state signal between the two tells every state apart.
 */
import { addBounds, type Bounds, type Net, NetBuilder, nameSupply, type Origin, type Signal } from 'rubato-eda/model';
import { DatapathWriter } from './datapath.ts';
import type { DelayTable } from './delays.ts';
import { type Channel, type Command, childrenOf, type Program, type Uses, usesOf } from './program.ts';

/** A place in the making: any of the transitions gives its token, and it may gain more until the net is built. */
interface Cause {
  readonly from: number[];
  readonly marked?: boolean;
}

type Causes = readonly Cause[];

/** After the working phase. Without causes it never ends. */
interface Worked {
  readonly done: Causes;
  reset(causes: Causes): Causes;
}

type Handshake = Record<'idle' | 'offered' | 'taken' | 'withdrawn' | 'released', Cause>;

const NEVER: Worked = { done: [], reset: () => [] };

function sharePort(earlier: Uses, later: Uses): boolean {
  return [...later.sends, ...later.receives].some((port) => earlier.sends.has(port) || earlier.receives.has(port));
}

function changesSentData(earlier: Uses, later: Uses): boolean {
  return [...later.writes].some((variable) => earlier.shows.has(variable));
}

class ControlCompiler {
  readonly signals: Signal[] = [];
  readonly stateSignals: string[] = [];
  readonly datapath: DatapathWriter;
  private readonly table: DelayTable;
  private readonly builder = new NetBuilder();
  private readonly fresh = nameSupply(['control']);
  private readonly counts = new Map<string, number>();
  private readonly delays: Bounds[] = [];
  private readonly places: [Cause, number[]][] = [];
  private readonly shared = new Map<Cause, number[]>();
  /** The head of a loop, and a cause that leads to it. */
  private readonly joins: [head: Cause, entry: Cause][] = [];
  private readonly handshakes = new Map<Channel, Handshake>();
  private readonly exclusive = new Map<Channel, Cause>();

  constructor(table: DelayTable) {
    this.table = table;
    this.datapath = new DatapathWriter(table, this.fresh);
  }

  private signal(name: string, kind: Signal['kind'], origin: Origin): string {
    if (!this.signals.some((each) => each.name === name)) this.signals.push({ name, kind, initial: 0, origin });
    return name;
  }

  private stateSignal(stem: string, origin: Origin): string {
    this.stateSignals.push(this.signal(this.fresh(`${stem}${origin.line}`), 'internal', origin));
    return this.stateSignals[this.stateSignals.length - 1];
  }

  private transition(label: string, delay: Bounds, origin?: Origin): number {
    const count = this.counts.get(label) ?? 0;
    this.counts.set(label, count + 1);
    const signal = this.signals.findIndex(({ name }) => name === label.slice(0, -1) && /[+-]$/.test(label));
    const index = this.builder.transition(
      count ? `${label}/${count}` : label,
      signal,
      signal < 0 ? '~' : label.endsWith('+') ? '+' : '-',
      { origin: origin ?? this.signals[signal]?.origin },
    );
    this.delays[index] = delay;
    return index;
  }

  /** One of the rivals fires after the causes. */
  private choice(causes: Causes, labels: readonly string[], delay = this.table.control): Cause[] {
    const rivals = labels.map((label) => this.transition(label, delay));
    for (const cause of causes) this.places.push([cause, rivals]);
    return rivals.map((index) => ({ from: [index] }));
  }

  /** `taking` are places that other commands take from too. */
  private step(causes: Causes, label: string, delay?: Bounds, taking: Causes = []): Cause[] {
    if (causes.length === 0 && taking.length === 0) return [];
    const [next] = this.choice(causes, [label], delay);
    for (const cause of taking) this.take(cause, next.from[0]);
    return [next];
  }

  private take(cause: Cause, transition: number): void {
    this.shared.set(cause, [...(this.shared.get(cause) ?? []), transition]);
  }

  private single(causes: Causes): Cause {
    return causes.length === 1 ? causes[0] : this.step(causes, 'join.step', [0, 0])[0];
  }

  private eitherOf(branches: readonly Causes[]): Causes {
    const ending = branches.filter(({ length }) => length > 0).map((causes) => this.single(causes));
    return ending.length === 0 ? [] : [{ from: ending.flatMap(({ from }) => from) }];
  }

  private handshakeOf(channel: Channel, origin: Origin): Handshake {
    const known = this.handshakes.get(channel);
    if (known) return known;
    const handshake: Handshake = {
      idle: this.exclusive.get(channel) ?? { from: [], marked: true },
      offered: { from: [] },
      taken: { from: [] },
      withdrawn: { from: [] },
      released: { from: [] },
    };
    const { request, acknowledge } = this.datapath.wiresOf(channel);
    this.handshakes.set(channel, handshake);
    this.signal(request, 'input', origin);
    this.signal(acknowledge, 'output', origin);
    if (channel.direction === 'local') return handshake;
    const { rise, fall } = this.responseOf(channel);
    handshake.offered.from.push(...this.step([], `${request}+`, rise, [handshake.idle])[0].from);
    handshake.withdrawn.from.push(...this.step([], `${request}-`, fall, [handshake.taken])[0].from);
    return handshake;
  }

  private responseOf({ name }: Channel): { rise: Bounds; fall: Bounds } {
    return Object.hasOwn(this.table.ports, name)
      ? this.table.ports[name]
      : { rise: this.table.environment, fall: this.table.environment };
  }

  private leaf(causes: Causes, request: string, acknowledge: string, [rise, fall]: readonly [Bounds, Bounds]): Worked {
    const phase = (from: Causes, sign: string, delay: Bounds): Causes =>
      this.step(this.step(from, request + sign), acknowledge + sign, delay);
    return { done: phase(causes, '+', rise), reset: (from) => phase(from, '-', fall) };
  }

  /** All four phases at once, for a channel whose other end is in this program and must not wait for a later reset. */
  private whole(worked: Worked, origin: Origin): Worked {
    if (worked.done.length === 0) return NEVER;
    const passed = this.stateSignal('passed', origin);
    return { done: worked.reset(this.step(worked.done, `${passed}+`)), reset: (from) => this.step(from, `${passed}-`) };
  }

  private send({ to, value, origin }: Command & { kind: 'send' }, causes: Causes): Worked {
    const request = this.signal(this.fresh(`${to.name}_send`), 'output', origin);
    const [late, early] = this.datapath.send(to, value, request);
    const wires = this.datapath.wiresOf(to);
    if (to.direction !== 'local') {
      const { rise, fall } = this.responseOf(to);
      return this.leaf(causes, request, this.signal(wires.acknowledge, 'input', origin), [
        addBounds(late, rise),
        addBounds(early, fall),
      ]);
    }
    const { offered, taken, withdrawn, released } = this.handshakeOf(to, origin);
    const phase = (from: Causes, sign: string, delay: Bounds, gives: Cause, answer: Cause): Causes => {
      const sent = this.step(this.step(from, request + sign), wires.request + sign, delay);
      gives.from.push(...sent[0].from);
      return this.step(sent, `${to.name}.answered`, [0, 0], [answer]);
    };
    return this.whole(
      { done: phase(causes, '+', late, offered, taken), reset: (from) => phase(from, '-', early, withdrawn, released) },
      origin,
    );
  }

  /** The branches end as one, and the one that was taken is the one that resets. */
  private merged(branches: readonly Worked[]): Worked {
    const ending = branches
      .filter(({ done }) => done.length > 0)
      .map((branch) => ({ ...branch, done: [this.single(branch.done)] }));
    if (ending.length < 2) return ending[0] ?? NEVER;
    return {
      done: this.eitherOf(ending.map(({ done }) => done)),
      reset: (from) => {
        const starts = this.choice(
          from,
          ending.map(() => 'branch.reset'),
          [0, 0],
        );
        for (const [at, { done }] of ending.entries()) this.places.push([done[0], starts[at].from]);
        return this.eitherOf(ending.map(({ reset }, at) => reset([starts[at]])));
      },
    };
  }

  private select({ branches, origin }: Command & { kind: 'select' }, causes: Causes): Worked {
    const starts = this.choice(
      causes,
      branches.map(({ channels }) => `${channels[0].name}.selected`),
      [0, 0],
    );
    const worked = branches.map(({ channels, body }, at): Worked => {
      const ends = channels.map((channel) => ({
        ...this.handshakeOf(channel, origin),
        channel,
        acknowledge: this.datapath.wiresOf(channel).acknowledge,
      }));
      for (const { offered } of ends) this.take(offered, starts[at].from[0]);
      const inner = this.compile(body, [starts[at]]);
      if (inner.done.length === 0) return NEVER;
      const mark = channels.length > 1 ? this.stateSignal('read', origin) : undefined;
      const read = mark ? this.step(inner.done, `${mark}+`) : inner.done;
      const done = ends.flatMap(({ acknowledge }) => this.step(read, `${acknowledge}+`));
      for (const [end, { taken }] of ends.entries()) taken.from.push(...done[end].from);
      const reset = (from: Causes): Causes => {
        const lowered = mark ? this.step(from, `${mark}-`) : from;
        const idle = inner.reset(lowered);
        return ends.flatMap(({ acknowledge, withdrawn, channel, idle: free, released }) => {
          const ended = this.step(idle, `${acknowledge}-`, undefined, [withdrawn]);
          (channel.direction === 'local' ? released : free).from.push(...ended[0].from);
          return ended;
        });
      };
      return channels.some(({ direction }) => direction === 'local')
        ? this.whole({ done, reset }, origin)
        : { done, reset };
    });
    return this.merged(worked);
  }

  private sequence({ parts }: Command & { kind: 'sequence' | 'parallel' }, causes: Causes): Worked {
    const uses = parts.map(usesOf);
    const marks: string[] = [];
    const resetting: Cause[] = [];
    const awaited = parts.map((): Cause[] => []);
    let next = causes;
    for (const [at, part] of parts.entries()) {
      const { done, reset } = this.compile(part, [...next, ...awaited[at]]);
      if (done.length === 0) return NEVER;
      marks.push(this.stateSignal('done', part.origin));
      next = this.step(done, `${marks[at]}+`);
      // A command resets while the next ones work, unless one of them needs a port of its.
      const blocks = uses.slice(at + 1).some((later) => sharePort(uses[at], later));
      // Its data must last until it has reset, so the first command that would change the data waits for that.
      const writer = uses.findIndex((later, index) => index > at && changesSentData(uses[at], later));
      if (blocks) next = reset(next);
      else (writer < 0 ? resetting : awaited[writer]).push(...reset(next));
    }
    return {
      done: next,
      reset: (from) => marks.reduce((last, mark) => this.step(last, `${mark}-`), [...from, ...resetting]),
    };
  }

  private parallel({ parts, origin }: Command & { kind: 'sequence' | 'parallel' }, causes: Causes): Worked {
    const branches = parts.map((part) => this.compile(part, causes));
    if (branches.some(({ done }) => done.length === 0)) return NEVER;
    const mark = this.stateSignal('joined', origin);
    const done = this.step(
      branches.flatMap((branch) => branch.done),
      `${mark}+`,
    );
    const idle = branches.flatMap(({ reset }) => reset(done));
    return { done, reset: (from) => this.step([...from, ...idle], `${mark}-`) };
  }

  /** Asks the datapath, which answers on one of several wires. */
  private test(command: Command, conditions: Parameters<DatapathWriter['test']>[0], causes: Causes) {
    const request = this.signal(this.fresh(`test${command.origin.line}`), 'output', command.origin);
    const answers = [...conditions.map((_, at) => (conditions.length > 1 ? `is${at}` : 'true')), 'false'].map((word) =>
      this.signal(this.fresh(`${request}_${word}`), 'input', command.origin),
    );
    const [rise, fall] = this.datapath.test(conditions, request, answers);
    const given = this.choice(
      this.step(causes, `${request}+`),
      answers.map((answer) => `${answer}+`),
      rise,
    );
    return answers.map((answer, at) => ({
      given: [given[at]],
      release: (from: Causes, body: Worked['reset'] = () => []): Causes => {
        const lowered = this.step(from, `${request}-`);
        return [...new Set([...this.step(lowered, `${answer}-`, fall), ...body(lowered)])];
      },
    }));
  }

  private compile(command: Command, causes: Causes): Worked {
    const { origin } = command;
    const pair = (stem: string): [string, string] => {
      const request = this.signal(this.fresh(stem), 'output', origin);
      return [request, this.signal(this.fresh(`${request}_done`), 'input', origin)];
    };
    switch (command.kind) {
      case 'assign': {
        const wires = pair(`${command.to.name}_load`);
        return this.leaf(causes, ...wires, this.datapath.assign(command.to, command.value, ...wires));
      }
      case 'print': {
        const wires = pair('print');
        return this.leaf(causes, ...wires, this.datapath.print(command.items, ...wires));
      }
      case 'send':
        return this.send(command, causes);
      case 'select':
        return this.select(command, causes);
      case 'sequence':
        return this.sequence(command, causes);
      case 'parallel':
        return this.parallel(command, causes);
      case 'choose':
        return this.merged(
          this.test(command, command.conditions, causes).map(({ given, release }, at) => {
            const { done, reset } = this.compile(command.bodies[at], given);
            return { done, reset: (from) => release(from, reset) };
          }),
        );
      default: {
        const entry = this.single(causes);
        const head: Cause = { from: [], marked: entry.marked };
        const start = this.step([head], 'loop.again', [0, 0]);
        this.joins.push([head, entry]);
        const again = (ended: Causes): void => {
          if (ended.length > 0) this.joins.push([head, this.single(ended)]);
        };
        if (command.kind === 'loop') {
          const { done, reset } = this.compile(command.body, start);
          if (done.length > 0) again(reset(done));
          return NEVER;
        }
        const before = command.before
          ? this.whole(this.compile(command.before, start), origin)
          : { done: start, reset: (from: Causes) => from };
        if (before.done.length === 0) return NEVER;
        const [holds, fails] = this.test(command, [command.condition], before.done);
        const { done, reset } = this.compile(command.body, holds.given);
        // The mark of `before` falls while the test is still up, or the state would be the one that starts the test.
        if (done.length > 0) again(holds.release(before.reset(done), reset));
        return { done: fails.given, reset: (from) => fails.release(before.reset(from)) };
      }
    }
  }

  build({ name, ports, body }: Program): Net {
    // The requests of one select exclude each other, so their ports share the place on which they rest.
    for (const pending = [body]; pending.length > 0; ) {
      const command = pending.pop() ?? body;
      const rivals =
        command.kind === 'select' && command.branches.length > 1
          ? command.branches.map(({ channels }) => channels[0])
          : [];
      const old = rivals.map((channel) => this.exclusive.get(channel)).filter((each) => each !== undefined);
      const idle: Cause = { from: [], marked: true };
      for (const [channel, place] of this.exclusive) if (old.includes(place)) this.exclusive.set(channel, idle);
      for (const channel of rivals) this.exclusive.set(channel, idle);
      pending.push(...childrenOf(command));
    }
    for (const port of ports) this.datapath.wiresOf(port);
    this.compile(body, [{ from: [], marked: true }]);
    for (const [head, entry] of this.joins) head.from.push(...entry.from);
    for (const [{ from, marked }, to] of [...this.places, ...this.shared]) {
      this.builder.place(from, new Map(to.map((index) => [index, { delay: this.delays[index] }])), marked);
    }
    return {
      ...this.builder.finish(name, this.signals),
      datapath: this.datapath.finish(ports, new Set(this.handshakes.keys())),
    };
  }
}

function ends(command: Command): boolean {
  if (command.kind === 'loop') return false;
  if (command.kind === 'while') return !command.before || ends(command.before);
  return 'parts' in command
    ? command.parts.every(ends)
    : childrenOf(command).length === 0 || childrenOf(command).some(ends);
}

/** The control net with its datapath. A program that ends is run once for each handshake on a port `activate`. */
export function compileControl(program: Program, table: DelayTable): { net: Net; stateSignals: readonly string[] } {
  const { body, ports } = program;
  const { origin } = body;
  const activate: Channel = {
    kind: 'channel',
    name: nameSupply(ports.map(({ name }) => name))('activate'),
    width: 0,
    direction: 'input',
  };
  const served: Command = {
    kind: 'loop',
    origin,
    body: { kind: 'select', origin, branches: [{ channels: [activate], body }] },
  };
  const compiler = new ControlCompiler(table);
  return {
    net: compiler.build(ends(body) ? { ...program, ports: [activate, ...ports], body: served } : program),
    stateSignals: compiler.stateSignals,
  };
}

// The datapath of a Balsa program as Verilog, with bundled data.
import { addBounds, type Bounds, type Datapath, verilogIdentifier } from 'rubato-eda/model';
import type { DelayTable } from './delays.ts';
import { type Channel, operandsOf, type Printed, sourcesOf, type Value, type Variable } from './program.ts';

/** A matched delay falls quickly. */
const FALL: Bounds = [1, 2];
const COMPARISONS = ['==', '!=', '<', '<=', '>', '>='];

export interface Wires {
  readonly request: string;
  readonly acknowledge: string;
  readonly data: string;
}

/** One send on a channel: the control's request, that request after its matched delay, and the data. */
interface Source {
  readonly select: string;
  readonly late: string;
  readonly data: string;
}

type Response = readonly [rise: Bounds, fall: Bounds];

const id = verilogIdentifier;
const range = (width: number): string => (width > 1 ? `[${width - 1}:0] ` : '');
const widthFor = (largest: number): number => 32 - Math.clz32(largest);

/** The time that the outermost operator of a value takes. Wiring takes none. */
function delayOf({ op }: Value, { adder, comparator, gate }: DelayTable): number {
  if (op === 'slice' || op === 'join') return 0;
  if (op === '+' || op === '-') return adder;
  return COMPARISONS.includes(op) ? comparator : gate;
}

/** That operator in Verilog, over the nets of its operands. */
function expressionOf(value: Value, nets: readonly string[]): string {
  if (value.op === 'slice') return `${nets[0]}[${value.low + value.width - 1}:${value.low}]`;
  if (value.op === 'join') return `{${nets.toReversed().join(', ')}}`;
  return value.op === 'not' ? `~${nets[0]}` : nets.join(` ${value.op} `);
}

/** Writes the latches, multiplexers, comparators and matched delays, and says how long each takes to answer. */
export class DatapathWriter {
  private readonly table: DelayTable;
  private readonly fresh: (stem: string) => string;
  private readonly declarations: string[] = [];
  private readonly lines: string[] = [];
  private readonly requirements: Datapath['requirements'][number][] = [];
  private readonly channels = new Map<Channel, Wires & { sources: Source[] }>();
  private readonly variables = new Map<Variable, { output: string; sources: { open: string; data: string }[] }>();

  constructor(table: DelayTable, fresh: (stem: string) => string) {
    this.table = table;
    this.fresh = fresh;
  }

  private net(stem: string, width: number, type = 'wire'): string {
    const name = this.fresh(stem);
    this.declarations.push(`${type} ${range(width)}${id(name)}${type === 'reg' ? ' = 0' : ''};`);
    return id(name);
  }

  wiresOf(channel: Channel): Wires & { sources: Source[] } {
    const [request, acknowledge, data] = this.channels.has(channel)
      ? []
      : ['r', 'a', 'd'].map((part) => this.fresh(`${channel.name}_${part}`));
    const wires = this.channels.get(channel) ?? { request, acknowledge, data, sources: [] };
    if (request && channel.direction === 'local' && channel.width > 0)
      this.declarations.push(`wire ${range(channel.width)}${id(data)};`);
    this.channels.set(channel, wires);
    return wires;
  }

  private latchOf(variable: Variable) {
    const latch = this.variables.get(variable) ?? {
      output: this.net(variable.name, variable.width, 'reg'),
      sources: [],
    };
    this.variables.set(variable, latch);
    return latch;
  }

  /** The net that has a value, and how long that takes from its variables and channels. */
  private compute(value: Value): { net: string; time: number } {
    if (value.op === 'constant' || value.width === 0)
      return { net: value.op === 'constant' ? `${value.width || 1}'d${value.value}` : "1'd0", time: 0 };
    if (value.op === 'read')
      return {
        net: value.from.kind === 'variable' ? this.latchOf(value.from).output : id(this.wiresOf(value.from).data),
        time: 0,
      };
    const operands = operandsOf(value)
      .filter(({ width }) => width > 0)
      .map((operand) => this.compute(operand));
    const nets = operands.map(({ net }) => net);
    const delay = delayOf(value, this.table);
    const text = expressionOf(value, nets);
    const net = this.net('value', value.width);
    this.lines.push(`assign ${delay ? `#${delay} ` : ''}${net} = ${text};`);
    return { net, time: delay + operands.reduce((most, { time }) => Math.max(most, time), 0) };
  }

  /** A delay line that outlasts a path of the datapath. */
  private match(
    input: string,
    path: number,
    what: string,
    output = this.net('late', 1),
  ): { net: string; delay: Bounds } {
    const name = this.fresh('matched');
    const delay = [path + 1, Math.ceil(1.25 * (path + 1))] as const;
    this.lines.push(`rubato_delay #(${delay.join(', ')}, ${FALL.join(', ')}) ${name} (${output}, ${input});`);
    this.requirements.push({
      delay: name,
      atLeast: delay[0],
      atMost: delay[1],
      fall: FALL,
      path,
      statement: `the matched delay ${name} must rise in ${delay.join(' to ')} and fall in ${FALL.join(' to ')}, and ${what} may take ${path} at most`,
    });
    return { net: output, delay };
  }

  /** A latch that follows its data until `closed` rises. An `always` block could miss data that never changes. */
  private hold(stem: string, width: number, data: string, closed: string): string {
    const held = this.net(stem, width);
    this.lines.push(`assign ${held} = ${closed} ? ${held} : ${data};`);
    return held;
  }

  /** The latch opens when the data is there, and closes with the acknowledgment. A value that reads the variable is held first. */
  assign(variable: Variable, value: Value, request: string, acknowledge: string): Response {
    const { latch, multiplexer } = this.table;
    let { net: data, time } = this.compute(value);
    const ready = this.match(
      id(request),
      time + multiplexer + (sourcesOf(value).includes(variable) ? latch : 0),
      `the value for ${variable.name}`,
    );
    if (sourcesOf(value).includes(variable)) data = this.hold(`${variable.name}_next`, variable.width, data, ready.net);
    const done = this.match(ready.net, latch, `the latch ${variable.name}`, id(acknowledge));
    this.latchOf(variable).sources.push({ open: `${ready.net} & ~${done.net}`, data });
    return [addBounds(ready.delay, done.delay), addBounds(FALL, FALL)];
  }

  send(channel: Channel, value: Value, request: string): Response {
    const { net: data, time } = this.compute(value);
    const { net: late, delay } = this.match(
      id(request),
      channel.width > 0 ? time + this.table.multiplexer : 0,
      `the data of ${channel.name}`,
    );
    this.wiresOf(channel).sources.push({ select: id(request), late, data });
    return [delay, FALL];
  }

  /** One answer for each condition, of which the first that holds rises, and a last one for none. */
  test(conditions: readonly Value[], request: string, answers: readonly string[]): Response {
    const computed = conditions.map((condition) => this.compute(condition));
    const { net: late, delay } = this.match(
      id(request),
      Math.max(...computed.map(({ time }) => time)) + this.table.latch,
      `the condition of ${request}`,
    );
    const first = `${computed.map(({ net }, at) => `${net} ? ${at} : `).join('')}${conditions.length}`;
    const held = this.hold('outcome', widthFor(conditions.length), first, late);
    for (const [at, answer] of answers.entries())
      this.lines.push(`assign ${id(answer)} = ${late} & (${held} == ${at});`);
    return [delay, FALL];
  }

  print(items: readonly (Printed | string)[], request: string, acknowledge: string): Response {
    const values = items.flatMap((item) => {
      if (typeof item === 'string') return [];
      const { net, time } = this.compute(item);
      return { net: item.signed ? `$signed(${net})` : net, time };
    });
    const { net, delay } = this.match(
      id(request),
      Math.max(0, ...values.map(({ time }) => time)),
      'the printed values',
      id(acknowledge),
    );
    const octal = (text: string): string =>
      [...new TextEncoder().encode(text)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
    const format = items
      .map((item) =>
        typeof item === 'string' ? item.replace(/[^\w %.,:!=-]/gu, octal).replace(/%|\\045/g, '%%') : '%0d',
      )
      .join('');
    this.lines.push(
      `always @(posedge ${net}) $display(${[`"${format}"`, ...values.map((each) => each.net)].join(', ')});`,
    );
    return [delay, FALL];
  }

  /** The data of the last send. The choice is kept when its request falls, as the data must last until the acknowledgment has. */
  private multiplex({ name, width }: Channel, sources: readonly Source[]): string {
    if (sources.length < 2) return sources[0]?.data ?? `${width}'d0`;
    const chosen = this.net(`${name}_source`, widthFor(sources.length - 1), 'reg');
    this.lines.push(`always @* ${sources.map(({ select }, at) => `if (${select}) ${chosen} = ${at};`).join(' else ')}`);
    return sources.map(({ data }, at) => (at < sources.length - 1 ? `${chosen} == ${at} ? ${data}` : data)).join(' : ');
  }

  /** `received` are the channels whose acknowledgment the control drives. */
  finish(ports: readonly Channel[], received: ReadonlySet<Channel>): Datapath {
    const { latch, multiplexer } = this.table;
    const variables: string[] = [];
    for (const [variable, { output, sources }] of this.variables) {
      const state = this.net(`${variable.name}_q`, variable.width, 'reg');
      variables.push(state);
      if (sources.length > 0)
        this.lines.push(
          `always @* ${sources.map(({ open, data }) => `if (${open}) ${state} = ${data};`).join(' else ')}`,
        );
      // A delayed `assign` would be unknown at the start, when the first command may read it already.
      this.lines.push(`always @(${state}) ${output} <= #${latch} ${state};`);
    }
    const outer = ports.flatMap((port) => {
      const { request, acknowledge, data } = this.wiresOf(port);
      const [forward, backward] =
        port.direction === 'input' ? (['input', 'output'] as const) : (['output', 'input'] as const);
      return [
        { name: request, direction: forward, width: 1 },
        { name: acknowledge, direction: backward, width: 1 },
        ...(port.width > 0 ? [{ name: data, direction: forward, width: port.width }] : []),
      ];
    });
    for (const [channel, { request, acknowledge, data, sources }] of this.channels) {
      if (channel.direction === 'input') {
        if (!received.has(channel)) this.lines.push(`assign ${id(acknowledge)} = 1'b0;`);
        continue;
      }
      this.lines.push(`assign ${id(request)} = ${sources.map(({ late }) => late).join(' | ') || "1'b0"};`);
      if (channel.width === 0) continue;
      const chosen = this.multiplex(channel, sources);
      this.lines.push(`assign #${multiplexer} ${id(data)} = ${chosen};`);
    }
    return {
      ports: outer,
      verilog: [...this.declarations, ...this.lines],
      variables,
      requirements: this.requirements,
      response: this.table.environment,
    };
  }
}

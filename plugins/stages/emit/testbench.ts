// Writes a Verilog testbench that plays the specification against the circuit.
import {
  type Bounds,
  type Formula,
  type Net,
  type Netlist,
  pushNegations,
  type Transition,
  verilogIdentifier,
  verilogName,
  waitsAfterRelease,
} from 'rubato-eda/model';
import { pickFunction } from './random-delay.ts';
import { findReset, writeForcedStart, writeResetStart } from './start.ts';
import type { Structure } from './structure.ts';

const HEADER = `// Written by Rubato: plays the specification's net against the circuit, with random delays inside the bounds.
//   iverilog -o sim testbench.v circuit.v cells.v && vvp sim +seed=1 +edges=2000
// It prints PASS, or stops with FAIL and an error status.
// With a vendor's models of the cells, or a netlist from layout, define OTHER_MODELS. SDF names a file of delays:
//   iverilog -gspecify -Tmax -DOTHER_MODELS -DSDF='"routed.sdf"' -o sim testbench.v routed.v vendor.v
\`timescale 1ns / 1fs
`;

const HELPERS = `  task fail(input [8*200:1] what);
    $fatal(1, "FAIL: %0s at %0.3f ns", what, $realtime);
  endtask

${pickFunction(20)}
`;

/** The net as Verilog. Each rule has a bit for being active and one for having waited its time. */
class NetWriter {
  private readonly spec: Net;
  private readonly assumed: ReadonlyMap<string, Bounds>;
  private readonly followed: ReadonlySet<number>;
  private readonly signalIndex: ReadonlyMap<string, number>;
  private readonly rules: {
    transition: Transition;
    place: number;
    guard?: Formula;
    disabling?: boolean;
    delay: Bounds;
  }[] = [];
  private readonly ownRules: number[][];
  private readonly readers: number[][];

  constructor(spec: Net, netlist: Netlist, followed: ReadonlySet<number>) {
    this.spec = spec;
    this.followed = followed;
    this.assumed = new Map(netlist.environment.map(({ transition, delay }) => [transition, delay]));
    this.signalIndex = new Map(spec.signals.map(({ name }, index) => [name, index]));
    this.ownRules = spec.transitions.map((transition) =>
      transition.rules
        .filter(({ check }) => !check)
        .map(
          (rule) =>
            this.rules.push({ ...rule, transition, delay: this.assumed.get(transition.name) ?? rule.delay }) - 1,
        ),
    );
    this.readers = spec.places.map(() => []);
    for (const [index, { place }] of this.rules.entries()) this.readers[place].push(index);
  }

  get ruleCount(): number {
    return this.rules.length;
  }

  get longestDelay(): number {
    return this.rules.reduce((most, { delay }) => Math.max(most, delay[1] < Infinity ? delay[1] : delay[0]), 0);
  }

  private guard(formula: Formula): string {
    if (formula.op === 'const') return `1'b${formula.value}`;
    if ('args' in formula)
      return `(${formula.args.map((arg) => this.guard(arg)).join({ and: ' & ', or: ' | ', xor: ' ^ ' }[formula.op])})`;
    const literal = formula.op === 'not' ? formula.arg : formula;
    const signal = literal.op === 'var' ? this.signalIndex.get(literal.name) : undefined;
    return signal === undefined ? "1'b1" : `${formula.op === 'not' ? '~' : ''}value[${signal}]`;
  }

  /** When all the rules of a transition are `active`, or `ripe`. */
  all(transition: number, bits: string): string {
    return this.ownRules[transition].map((rule) => `${bits}[${rule}]`).join(' && ') || '0';
  }

  where(test: (transition: Transition) => boolean): number[] {
    return [...this.spec.transitions.keys()].filter((index) => test(this.spec.transitions[index]));
  }

  refresh(): string[] {
    return this.rules.map(({ transition, place, guard, disabling, delay }, rule) => {
      const holds = guard ? ` && (${this.guard(pushNegations(guard))}${disabling ? '' : ` || active[${rule}]`})` : '';
      const wait = this.followed.has(transition.signal)
        ? '0, 0'
        : `${delay[0]}, ${delay[1] === Infinity ? -1 : delay[1]}`;
      const isAwake = waitsAfterRelease(this.spec, transition) ? 'answering && ' : '';
      return `      update(${rule}, ${isAwake}marked[${place}]${holds}, ${wait});`;
    });
  }

  fire(): string[] {
    return this.spec.transitions.map(({ name, signal, rules, post }, index) => {
      const takes = rules.flatMap(({ place }) => [
        `marked[${place}] = 0;`,
        ...this.readers[place].map((rule) => `update(${rule}, 0, 0, 0);`),
      ]);
      const edge = signal < 0 ? [] : [`value[${signal}] = ~value[${signal}];`, 'edges = edges + 1;'];
      return `        ${index}: begin ${[...takes, ...post.map((place) => `marked[${place}] = 1;`), ...edge].join(' ')} end // ${verilogName(name)}`;
    });
  }
}

/** `nanoseconds` is the specification's time unit. */
export function writeTestbench(spec: Net, netlist: Netlist, structure: Structure, nanoseconds: number): string {
  const driven = new Set(netlist.gates.map(({ output }) => output));
  const followed = new Set([...spec.signals.keys()].filter((signal) => driven.has(spec.signals[signal].name)));
  const net = new NetWriter(spec, netlist, followed);
  const inside = (name: string): string => `circuit.${verilogIdentifier(name)}`;
  const bits = (values: readonly (number | boolean)[]): string =>
    `${values.length || 1}'b${values.map(Number).reverse().join('') || 0}`;
  const ports = netlist.inputs.map((name) => {
    const signal = spec.signals.findIndex((each) => each.name === name);
    return `.${verilogIdentifier(name)}(${signal < 0 ? "1'b0" : `value[${signal}]`})`;
  });
  if (netlist.reset) ports.push(`.${verilogIdentifier(netlist.reset.net)}(reset)`);
  const firstOf = (indices: readonly number[], state: string): string =>
    indices.map((index) => `if (${net.all(index, state)}) fire(${index}); else `).join('');
  const own = net.where(({ signal }) => !followed.has(signal));
  const silent = net.where(
    ({ signal }) => signal < 0 || (spec.signals[signal].kind === 'internal' && !followed.has(signal)),
  );
  const watchers = [...followed].map((signal) => {
    const { name } = spec.signals[signal];
    const unknown = `if (^${inside(name)} === 1'bx) fail("${verilogName(name)} is unknown");`;
    const refuse = `${firstOf(silent, 'active')}fail("unexpected edge of ${verilogName(name)}");`;
    return `  always @(${inside(name)}) while (started && ${inside(name)} !== value[${signal}])\n    ${unknown} else ${firstOf(
      net.where((each) => each.signal === signal),
      'active',
    )}${refuse}`;
  });
  const slowest = netlist.gates
    .flatMap(({ rise, fall }) => [...rise, ...fall])
    .filter(Number.isFinite)
    .reduce((a, b) => Math.max(a, b), 10);
  // Time for an edge to pass through every gate, even in models that are several times slower than the verified ones.
  const hold = Math.ceil(4 * slowest * netlist.gates.length);
  const patience = Math.ceil(4 * (net.longestDelay + 20) * (1 + silent.length)) + hold;
  const plan = findReset(spec, netlist);
  const start = plan ? writeResetStart(plan, structure, hold) : writeForcedStart(spec, netlist, structure, hold);
  // Another maker's models of the cells have no such parameters.
  const annotation =
    start.settings.length > 0 ? ['`ifndef OTHER_MODELS', ...start.settings, '`endif', ''].join('\n') : '';
  const initialChecks = [...followed].map((signal) => {
    const { name } = spec.signals[signal];
    return `      if (${inside(name)} !== value[${signal}]) fail("${verilogName(name)} does not start at its initial value");`;
  });
  const reset = netlist.reset ? `, reset = ${plan ? plan.active : 1 - netlist.reset.active}` : '';
  const last = Math.max(0, net.ruleCount - 1);
  return `${HEADER}
module rubato_testbench;
  localparam real UNIT = ${nanoseconds}; // One time unit of the specification, in ns.
  reg [${Math.max(0, spec.signals.length - 1)}:0] value = ${bits(spec.signals.map(({ initial }) => initial))};
  reg [${Math.max(0, spec.places.length - 1)}:0] marked = ${bits(spec.places.map(({ marked }) => marked))};
  reg [${last}:0] active = 0, ripe = 0;
  reg started = 0, answering = 0${reset};
  real due [0:${last}];
  integer seed, wanted, edges = 0, so_far, wake = 0, alarms = 0, rule;

  ${structure.module} circuit (${ports.join(', ')});
\`ifdef SDF
  initial $sdf_annotate(\`SDF, circuit);
\`endif
${annotation}
${HELPERS}
  task update(input integer which, input now, input real least, input real most);
    real wait_for;
    begin
      if (now && !active[which]) begin
        wait_for = UNIT * pick(least, most);
        due[which] = $realtime + wait_for - 1.0e-6;
        alarms = alarms + 1;
        wake <= #(wait_for) alarms;
      end
      active[which] = now;
      if (!now) ripe[which] = 0;
    end
  endtask

  task refresh;
    begin
${net.refresh().join('\n')}
    end
  endtask

  task fire(input integer transition);
    begin
      case (transition)
${net.fire().join('\n')}
        default: ;
      endcase
      refresh;
    end
  endtask

  task start_watching;
    begin
${initialChecks.join('\n')}
      started = 1;
      refresh;
    end
  endtask

  always @(wake) begin : environment
    for (rule = 0; rule <= ${last}; rule = rule + 1) if (active[rule] && due[rule] <= $realtime) ripe[rule] = 1;
    forever ${firstOf(own, 'ripe')}disable environment;
  end

${[...watchers, ...start.items].join('\n')}

  initial begin
    if (!$value$plusargs("seed=%d", seed)) seed = 1;
    if (!$value$plusargs("edges=%d", wanted)) wanted = ${spec.transitions.some(({ signal }) => signal >= 0) ? 2000 : 0};
${start.statements.map((line) => `    ${line}`).join('\n')}
    answering = 1;
    refresh;
    while (edges < wanted) begin
      so_far = edges;
      #(UNIT * ${patience}) if (edges == so_far) fail("nothing happens any more");
    end
    $display("PASS: %0d edges", edges);
    $finish;
  end
endmodule
`;
}

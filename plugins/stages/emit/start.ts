// How a simulation brings the circuit to its initial state: by its reset, or else by forcing every net.
import {
  type Bit,
  decidedValue,
  type Gate,
  type Net,
  type Netlist,
  nextValue,
  simulateReset,
  verilogIdentifier,
} from 'rubato-eda/model';
import { driversIn, UNBOUNDED_SPAN } from './cell-models.ts';
import type { Structure } from './structure.ts';

export interface ResetPlan {
  readonly net: string;
  readonly active: Bit;
  /** The time for which it must be held, at any corner. */
  readonly hold: number;
  /** The time from the release to the start of the environment. */
  readonly wait: number;
  /** The nets that may glitch in that time, with no effect on any signal. */
  readonly unsteady: ReadonlySet<string>;
}

/** Verilog for the testbench. */
interface Start {
  /** Items of its module. */
  readonly items: readonly string[];
  /** Further items, which only the models of cells.v understand. */
  readonly settings: readonly string[];
  /** They end when the environment may start. */
  readonly statements: readonly string[];
}

function excitedGates({ signals }: Net, { gates }: Netlist): Gate[] {
  const initial = new Map([
    ...signals.map(({ name, initial }) => [name, initial] as const),
    ...gates.map(({ output, initial }) => [output, initial] as const),
  ]);
  return gates.filter((gate) => decidedValue(nextValue(gate, gate.output), initial) !== gate.initial);
}

/** The gate with the delays that its model in cells.v can take. */
const asSimulated = (gate: Gate): Gate => {
  const bounded = ([least, most]: Gate['rise']) =>
    [least, most < Infinity ? most : 2 * least + UNBOUNDED_SPAN] as const;
  return { ...gate, rise: bounded(gate.rise), fall: bounded(gate.fall), corners: undefined };
};

/** Undefined if the circuit has no reset, or one that leaves some net as it powered up. */
export function findReset(spec: Net, netlist: Netlist): ResetPlan | undefined {
  const { reset, gates } = netlist;
  if (!reset) return undefined;
  const { held, holdTime, steady, releaseTime } = simulateReset(gates.map(asSimulated), spec.signals, reset);
  if (gates.some(({ output }) => !held.has(output))) return undefined;
  // With no verified wait, a circuit that rests gets the time to settle, and one that starts by itself gets none.
  const isAtRest = excitedGates(spec, netlist).length === 0;
  const wait = reset.wait ?? (isAtRest ? Math.floor(releaseTime) + 1 : 0);
  // Only a release that ends at rest is proven by its outcome. Any other is proven free of hazards.
  const unsteady = isAtRest && wait > 0 ? gates.filter(({ output }) => !steady.has(output)) : [];
  const stated = simulateReset(gates, spec.signals, reset).holdTime;
  const hold = Math.ceil(stated < Infinity ? stated : holdTime);
  return { net: reset.net, active: reset.active, hold, wait, unsteady: new Set(unsteady.map(({ output }) => output)) };
}

/** Lets the models in `scope` glitch while the release passes through them. `unit` is the time of one unit. */
export function writeGlitchWindow(plan: ResetPlan, structure: Structure, scope: string, unit: string): string[] {
  const drivers = driversIn(structure, scope).filter(({ gate }) => plan.unsteady.has(gate.output));
  if (drivers.length === 0) return [];
  const reset = `${scope}.${verilogIdentifier(plan.net)}`;
  const allow = (value: Bit): string[] => drivers.map(({ path }) => `    ${path}.may_glitch = ${value};`);
  return [
    `  always @(${reset}) if (${reset} !== ${plan.active}) begin`,
    ...allow(1),
    `    #(${unit} * ${plan.wait});`,
    ...allow(0),
    '  end',
  ];
}

/**
 * Every net starts unknown, so a reset that misses one shows. It is held for the time that the proof states. A vendor's
 * models without SDF have delays of their own, and get the time `ample`.
 */
export function writeResetStart(plan: ResetPlan, structure: Structure, ample: number): Start {
  return {
    items: [
      '`ifdef RESET_HOLD',
      '  localparam real HOLD = `RESET_HOLD;',
      '`elsif SDF',
      `  localparam real HOLD = ${plan.hold};`,
      '`elsif OTHER_MODELS',
      `  localparam real HOLD = ${ample};`,
      '`else',
      `  localparam real HOLD = ${plan.hold};`,
      '`endif',
    ],
    settings: writeGlitchWindow(plan, structure, 'circuit', 'UNIT'),
    statements: ['#(UNIT * HOLD + 0.000002) start_watching;', `reset = ${1 - plan.active};`, `#(UNIT * ${plan.wait});`],
  };
}

/**
 * The forces last until every model has followed its inputs. By then a vendor's model of an excited gate has switched
 * behind its force, so that one lasts for the gate's least delay more.
 */
export function writeForcedStart(spec: Net, netlist: Netlist, structure: Structure, hold: number): Start {
  const excited = new Set(excitedGates(spec, netlist));
  const gates = netlist.gates.filter(({ output }) => output !== netlist.reset?.net);
  const inside = ({ output }: Gate): string => `circuit.${verilogIdentifier(output)}`;
  const releaseLate = (gate: Gate): string => {
    const [least] = gate.initial ? gate.fall : gate.rise;
    return `  initial @(posedge started) #(UNIT * ${least}) release ${inside(gate)};`;
  };
  return {
    items: [...excited].map(releaseLate),
    settings: driversIn(structure, 'circuit').map(({ path }) => `  defparam ${path}.START = ${hold};`),
    statements: [
      ...gates.map((gate) => `force ${inside(gate)} = ${gate.initial};`),
      `#(UNIT * ${hold} + 0.000002) start_watching;`,
      ...gates.filter((gate) => !excited.has(gate)).map((gate) => `release ${inside(gate)};`),
    ],
  };
}

/**
 * Verifies one block of a design against the projection of the specification onto the signals around it, and refines
 * the projection while the block fails.
 *
 * Invariant: a projection has every timed run of the whole, and perhaps more. So a pass of a block holds in the whole,
 * and a failure says nothing.
 */
import {
  type Design,
  equationBehaviour,
  type Gate,
  type Net,
  type Netlist,
  namesRead,
  Projector,
  type Verifier,
  type VerifyOptions,
} from 'rubato-eda/model';
import { verifyOnce } from './memory.ts';
import { TUNING } from './tuning.ts';

/** Some outputs of a design. With none, only the specification around `signals` is checked. */
export interface BlockJob {
  readonly design: Design;
  readonly options: VerifyOptions;
  readonly outputs: readonly string[];
  readonly signals?: readonly number[];
}

export interface BlockResult {
  readonly proven: boolean;
  readonly states: number;
  /** The places and the signals of the specification that it has shown to be safe and consistent. */
  readonly places: readonly number[];
  readonly signals: readonly number[];
}

const projectors = new WeakMap<Net, Projector>();
const drivers = new WeakMap<Netlist, Map<string, Gate>>();

export function projectorOf(spec: Net): Projector {
  const projector = projectors.get(spec) ?? new Projector(spec);
  projectors.set(spec, projector);
  return projector;
}

/** The gates of some outputs, back to the signals of the specification. A mutex comes whole. */
export function gatesBehind(netlist: Netlist, spec: Net, outputs: readonly string[]): Gate[] {
  const named = drivers.get(netlist) ?? new Map(netlist.gates.map((gate) => [gate.output, gate]));
  drivers.set(netlist, named);
  const { signalIndex } = projectorOf(spec);
  const gates = new Set(outputs.flatMap((name) => named.get(name) ?? []));
  for (const gate of gates) {
    for (const input of namesRead(gate).flatMap((name) => named.get(name) ?? [])) {
      if (!signalIndex.has(input.output) || (gate.mutex !== undefined && input.mutex === gate.mutex)) gates.add(input);
    }
  }
  return [...gates];
}

/**
 * Verifies a block with all other outputs taken to keep to the specification, which their own blocks show in turn.
 * That is no circle: the first fault of the whole comes after a run that the specification allows, so some block has it.
 */
export function verifyBlock({ design, options, outputs, signals: given = [] }: BlockJob, exact: Verifier): BlockResult {
  const { spec, netlist, logic } = design;
  const projector = projectorOf(spec);
  const indices = (names: readonly string[]): number[] =>
    names.flatMap((name) => projector.signalIndex.get(name) ?? []);
  const gates = netlist ? gatesBehind(netlist, spec, outputs) : [];
  const equations = logic?.equations.filter(({ signal }) => outputs.includes(signal)) ?? [];
  const own = indices([...new Set([...outputs, ...gates.map(({ output }) => output)])]);
  const read = indices([...gates, ...equations.map(equationBehaviour)].flatMap(namesRead));
  const least = [...new Set([...given, ...own.flatMap((signal) => projector.triggersOf(signal)), ...read])];
  let states = 0;
  for (const { moreSignals, reach } of TUNING.refinements) {
    const signals = [...least, ...projector.nearest(least, moreSignals)];
    const spared = new Set<number>();
    while (spared.size < TUNING.mostContractionsUndone) {
      const { net, covers, contracted } = projector.project({ signals, own, reach, spared });
      const local = {
        spec: net,
        netlist: netlist && { ...netlist, gates, environment: [] },
        logic: logic && { ...logic, equations },
      };
      const verdict = verifyOnce(exact, local, {
        ...options,
        ...TUNING.blockLimits,
        maxFindings: 1,
        promptOutputs: true,
        outputBounds: true,
      });
      states += verdict.states;
      if (verdict.status === 'pass') return { proven: true, states, places: covers, signals };
      if (verdict.status === 'limit') return { proven: false, states, places: [], signals: [] };
      const culprit = verdict.findings[0]?.kind === 'unsafe' ? contracted.get(verdict.findings[0].subject) : undefined;
      if (culprit === undefined) break;
      spared.add(culprit);
    }
  }
  return { proven: false, states, places: [], signals: [] };
}

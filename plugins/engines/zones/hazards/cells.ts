// What the two conservative checks share: gates as truth tables, the designs that they can judge, and their alarms.
import {
  type Design,
  evaluate,
  type Finding,
  type Gate,
  type Netlist,
  namesRead,
  nextValue,
  placeNeighbours,
  type Verdict,
  type VerifyOptions,
} from 'rubato-eda/model';
import { compileDesign } from '../system/compile-design.ts';
import { Machine } from '../system/machine.ts';
import { instantLoopActions } from '../time-stops.ts';
import { HAZARD_CHECKS } from '../tuning.ts';
import { wiringVerdict } from '../verify.ts';

/** A gate as a truth table over the nets that it reads, which may include its own. */
export class GateTable {
  readonly gate: Gate;
  readonly net: number;
  readonly inputs: readonly number[];
  /** The next value in bit 0, and whether it shorts in bit 1. */
  private readonly rows: Uint8Array;

  constructor(gate: Gate, indexOf: (name: string) => number) {
    const names = [...new Set([...namesRead(gate), ...('set' in gate ? [gate.output] : [])])];
    const next = nextValue(gate, gate.output);
    this.gate = gate;
    this.net = indexOf(gate.output);
    this.inputs = names.map(indexOf);
    this.rows = Uint8Array.from({ length: 2 ** names.length }, (_, row) => {
      const read = (name: string) => ((row >> names.indexOf(name)) & 1 ? 1 : 0);
      const shorts = 'set' in gate ? evaluate(gate.set, read) & evaluate(gate.reset, read) : 0;
      return evaluate(next, read) | (shorts << 1);
    });
  }

  /** One bit for each input. */
  pack(values: ArrayLike<number>, offset = 0): number {
    let row = 0;
    for (let at = 0; at < this.inputs.length; at++) row |= values[offset + this.inputs[at]] << at;
    return row;
  }

  next(row: number): number {
    return this.rows[row] & 1;
  }

  /** Whether a test holds for some values of the `open` inputs, with the others as in `row`. */
  private somewhere(row: number, open: number, test: (row: number) => boolean): boolean {
    // Counts down through the subsets of `open`.
    for (let lagging = open; ; lagging = (lagging - 1) & open) {
      if (test(row ^ lagging)) return true;
      if (lagging === 0) return false;
    }
  }

  mayShort(row: number, open: number): boolean {
    return 'set' in this.gate && this.somewhere(row, open, (each) => this.rows[each] > 1);
  }

  /** Whether one of the `moving` inputs, as it takes its value in `row`, may turn the gate away from where `row` sends it. */
  mayTurn(row: number, moving: number, open: number): boolean {
    const target = this.next(row);
    for (let rest = moving; rest !== 0; rest &= rest - 1) {
      const bit = rest & -rest;
      if (this.somewhere(row, open & ~bit, (each) => this.next(each) !== target && this.next(each ^ bit) === target))
        return true;
    }
    return false;
  }

  /** The open inputs without which the gate cannot have been sent where `row` sends it. */
  mustHaveArrived(row: number, open: number): number[] {
    const target = this.next(row);
    return this.inputs.filter(
      (_, at) =>
        (open >> at) & 1 && !this.somewhere(row ^ (1 << at), open & ~(1 << at), (each) => this.next(each) === target),
    );
  }
}

/** The netlist, if a conservative check can judge the design; or else why it cannot. */
export function judgeable(
  { spec, netlist, modules = [], logic }: Design,
  { outputBounds, separations = [], gatesNarrowed }: VerifyOptions,
): Netlist | string {
  if (!netlist || logic || modules.length > 0) return 'it checks only a netlist against a specification';
  if (outputBounds || separations.length > 0) return 'it does not check bounds or separations';
  if (
    netlist.gates.some(
      (gate) =>
        gate.mutex !== undefined || gate.wait || gate.instant || namesRead(gate).length > HAZARD_CHECKS.mostInputs,
    )
  )
    return 'the netlist has a mutex, a WAIT, a gate with no delay, or a very wide one';
  const chooses =
    placeNeighbours(spec).consumers.some(({ length }) => length > 1) ||
    spec.transitions.some(({ rules }) => rules.some(({ guard }) => guard));
  return chooses && (netlist.environment.length > 0 || gatesNarrowed)
    ? 'it cannot show that the assumptions leave every branch open'
    : netlist;
}

/** The verdict that a design gets before a conservative check starts, if any. */
export function earlyVerdict(method: string, design: Design, options: VerifyOptions): Verdict | undefined {
  const miswired = wiringVerdict(design, options);
  if (miswired) return miswired;
  const { system } = compileDesign(design, options);
  const mayStop = system.actions.some(({ upper }) => upper === 0) && instantLoopActions(new Machine(system)).size > 0;
  return mayStop ? declined(method, 'a loop with no delay might stop time') : undefined;
}

export function declined(method: string, reason: string): Verdict {
  return {
    status: 'limit',
    exact: false,
    method,
    findings: [],
    states: 0,
    reason: `${method} cannot judge this design: ${reason}`,
  };
}

/** What a conservative check suspects, once for each net. */
export class Alarms {
  private readonly findings = new Map<string, Finding>();

  get size(): number {
    return this.findings.size;
  }

  raise({ output, origin }: Pick<Gate, 'output' | 'origin'>, kind: Finding['kind'], what: string): void {
    if (!this.findings.has(output))
      this.findings.set(output, { kind, subject: output, message: `${output} ${what}.`, ...(origin && { origin }) });
  }

  verdict(method: string, states: number): Verdict {
    return {
      status: this.findings.size > 0 ? 'fail' : 'pass',
      exact: false,
      method,
      findings: [...this.findings.values()],
      states,
    };
  }
}

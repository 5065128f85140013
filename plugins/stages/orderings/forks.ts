// Finds the branches of nets that must not be slow. Every other wire may then take any time.
import type { BranchPair, LateBranches, ReaderWires, WireCheck } from 'rubato-eda';
import { type Fork, type Gate, type Library, type Netlist, namesRead } from 'rubato-eda/model';
import { byRank } from './candidates.ts';
import { Causes, ORIGINS, type Origin, type Wiring } from './causes.ts';
import type { Circuit, Proof } from './derive.ts';
import { edgeName } from './path-delays.ts';
import { type Checked, refine } from './refine.ts';
import { CHOICE, SEARCH } from './tuning.ts';

type Candidate = Fork & BranchPair;

/** A reader in the circuit as it starts in one way. */
interface Setting {
  readonly wires: ReaderWires;
  readonly check: WireCheck;
  readonly wiring: Wiring;
}

interface Failure extends LateBranches {
  readonly setting: Setting;
}

export type Forks = { readonly forks: readonly Fork[] } | { readonly reason: string };

/** The outputs of a gate's cell. The gate reads them inside the cell, unless one is on an input pin as well. */
const outputsOfCell = (gate: Gate, { gates }: Netlist): string[] =>
  gates
    .filter(
      (other) =>
        other === gate ||
        (gate.instance !== undefined && other.instance === gate.instance) ||
        (gate.mutex !== undefined && other.mutex === gate.mutex),
    )
    .map(({ output }) => output);

const isFedBack = ({ pins = [] }: Gate, net: string): boolean => pins.filter(([, each]) => each === net).length > 1;

function readersOf({ spec, netlist }: Circuit): ReaderWires[] {
  const gates = netlist.gates.map((gate) => {
    const own = outputsOfCell(gate, netlist);
    return { reader: gate.output, nets: namesRead(gate).filter((net) => !own.includes(net) || isFedBack(gate, net)) };
  });
  const ports = spec.signals.filter(({ kind }) => kind === 'output').map(({ name }) => ({ nets: [name] }));
  return [...gates, ...ports].filter(({ nets }) => nets.length > 0);
}

/** What keeps the wires into a gate from being told apart from the gate itself, if anything does. */
function obstacleIn(gate: Gate, netlist: Netlist, library: Library | undefined): string | undefined {
  if (gate.instant) return `${gate.output} is taken to have no delay`;
  if (namesRead(gate).length > SEARCH.mostNetsOfGate) return `${gate.output} has too many inputs`;
  const kind = library?.cells.find(({ name }) => name === gate.cell)?.kind;
  const holdsState = 'set' in gate || (gate.cell !== undefined && kind !== 'combinational');
  const readsItself = outputsOfCell(gate, netlist).some((net) => isFedBack(gate, net));
  return holdsState && readsItself ? `${gate.output} holds state and is also fed back` : undefined;
}

/** The forks that the real delays meet, and under which one of the late branches would have arrived. */
function* forksAgainst(failure: Failure): Generator<Candidate> {
  const causes = new Causes(failure.trace, failure.setting.wiring);
  for (const origin of ORIGINS) yield* forksFrom(origin, failure, causes);
}

function forksFrom(origin: Origin, { nets, trace, setting: { wires, wiring } }: Failure, causes: Causes): Candidate[] {
  const { reader } = wires;
  const beforeLast = trace.events.length - 2;
  const comfortable = CHOICE.comfortableGates * wiring.delays.slowestGate;
  const found: { item: Candidate; rank: number[] }[] = [];
  for (const net of nets) {
    const sent = causes.lastChange(net, beforeLast);
    const edge = edgeName(net, causes.valueAfter(net, sent));
    const branch = `${net}__${reader ?? 'port'}${edge.at(-1)}`;
    const fired = causes.firedAt(sent);
    const onlyTheWire = causes.startsWithin(sent, beforeLast + 1, origin).map((from) => ({ from, path: [] }));
    const leads = [...onlyTheWire, ...(fired ? causes.fastPaths(fired, origin) : [])];
    for (const { from, path: lead } of leads) {
      for (const [end, slow] of causes.slowPaths(from)) {
        if (end <= sent || lead[0] === slow[0]) continue;
        const measured = wiring.delays.measure({ from: causes.nameOf(from), fast: lead, slow });
        const item = { ...measured, fast: [...lead, branch], lead, edge, ...(reader !== undefined && { reader }) };
        const rank = [-Math.min(item.slack, comfortable), lead.length, end];
        // With no lead and no slack it asks for the ideal wire, as against an environment that may answer at once.
        if (item.slack > 0 || lead.length === 0) found.push({ item, rank });
      }
    }
  }
  return byRank(found);
}

function checkAll(settings: readonly Setting[], forks: readonly Candidate[]): Checked<Failure, undefined> {
  for (const setting of settings) {
    const { failures, limit } = setting.check.verify(setting.wires, forks);
    if (limit !== undefined) return { status: 'limit', reason: limit };
    if (failures.length > 0) return { status: 'fail', failures: failures.map((each) => ({ ...each, setting })) };
  }
  return { status: 'pass', proof: undefined };
}

/** The starts of the proof after its first are at the release of the reset, whose own edge is then on its way. */
export function deriveForks(proof: Proof, library: Library | undefined, maxOrderings: number): Forks {
  const { circuit } = proof[0].start;
  const { netlist } = circuit;
  if (circuit.modules?.length) return { reason: 'the wires inside modules are not known' };
  const obstacle = netlist.gates.map((gate) => obstacleIn(gate, netlist, library)).find(Boolean);
  if (obstacle) return { reason: obstacle };
  const forks: Fork[] = [];
  for (const wires of readersOf(circuit)) {
    const settings = proof.flatMap(({ start: { wiring }, wires: check }, at): Setting[] => {
      const changing = at > 0 && netlist.reset ? [netlist.reset.net] : [];
      return check ? [{ wires: { ...wires, changing }, check, wiring }] : [];
    });
    if (settings.length < proof.length) return { reason: 'the engine does not look at wires' };
    const refined = refine<Candidate, Failure, undefined>(
      {
        check: (chosen) => checkAll(settings, chosen),
        allows: (chosen, failure) => failure.setting.check.allows(failure.setting.wires, chosen, failure),
        candidatesFor: forksAgainst,
      },
      maxOrderings,
    );
    if (refined.status === 'limit') return { reason: refined.reason };
    if (refined.status === 'unexplained')
      return { reason: `no pair of paths gives time to the wires into ${wires.reader ?? `the port ${wires.nets[0]}`}` };
    forks.push(...refined.orderings.map(({ lead: _, ...fork }) => fork));
  }
  return { forks };
}

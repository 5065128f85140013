// Tells which cells arbitrate, which of them the library lacks, and where a mutex decides what nothing else does.
import type { Diagnostic } from 'rubato-eda';
import { type Gate, isEnabled, type Library, type Netlist, type Subject, signalValue } from 'rubato-eda/model';
import { contestsOf } from './arbitration.ts';

const outputsOf = (gates: readonly Gate[]): string => gates.map(({ output }) => output).join(', ');

/** Absent where there are none, so that the summary names only what was placed. */
export function countArbiters({ gates }: Netlist): { 'techmap.mutexes'?: number; 'techmap.waits'?: number } {
  const mutexes = new Set(gates.flatMap(({ mutex }) => mutex ?? [])).size;
  const waits = gates.filter(({ wait }) => wait).length;
  return { ...(mutexes > 0 && { 'techmap.mutexes': mutexes }), ...(waits > 0 && { 'techmap.waits': waits }) };
}

function missingCells({ gates }: Netlist, library: Library, cellsOnly: boolean): Diagnostic[] {
  const isOffered = ({ cell }: Gate): boolean =>
    library.cells.some(
      ({ name, kind, dontUse }) => name === cell && (kind === 'mutex' || kind === 'wait') && !(cellsOnly && dontUse),
    );
  const lacking = gates.filter((gate) => (gate.mutex !== undefined || gate.wait) && !isOffered(gate));
  return [...new Set(lacking.map(({ cell }) => cell))].map((cell): Diagnostic => {
    const users = lacking.filter((gate) => gate.cell === cell);
    const [code, part] = users[0].wait ? ['techmap.no-wait', cell] : ['techmap.no-mutex', 'mutex'];
    const lack = `the library ${library.name} has no ${part}`;
    if (!cellsOnly)
      return { severity: 'warning', code, message: `${lack}, so the netlist uses ${cell}, which you must supply` };
    const hint = `No circuit of plain gates arbitrates safely. Describe your own ${part} in a file, and add that to library.use.`;
    return { severity: 'error', code, message: `${lack}, which ${outputsOf(users)} need`, hint };
  });
}

/** Two rises that wait for just the same places, or of which neither is ever enabled without the other. */
function isFreeChoice({ net, graph }: Subject, a: number, b: number): boolean {
  const presetsOf = (signal: number): string[] =>
    net.transitions
      .filter((each) => each.signal === signal && each.edge !== '-' && each.rules.every(({ guard }) => !guard))
      .map(({ rules }) => String(rules.map(({ place }) => place).sort()));
  const theirs = presetsOf(b);
  if (presetsOf(a).some((preset) => theirs.includes(preset))) return true;
  for (let state = 0; graph && state < graph.size; state++) {
    if (signalValue(graph, state, a) || signalValue(graph, state, b)) continue;
    if (isEnabled(graph, state, a) !== isEnabled(graph, state, b)) return false;
  }
  return true;
}

function freeChoices(subject: Subject): Diagnostic[] {
  const { signals } = subject.net;
  const free = contestsOf(subject).pairs.filter(([a, b]) => isFreeChoice(subject, a, b));
  return free.map(([a, b]) => ({
    severity: 'warning',
    code: 'techmap.free-choice',
    message: `nothing decides the choice between ${signals[a].name}+ and ${signals[b].name}+, so a mutex gets both requests at once`,
    hint: 'It may go metastable each time, or always give the same answer. Let an input or a state signal decide.',
    ...signals[a].origin,
  }));
}

export function reportArbitration(
  subject: Subject,
  netlist: Netlist,
  library: Library,
  cellsOnly: boolean,
): Diagnostic[] {
  const arbitrates = netlist.gates.some(({ mutex }) => mutex !== undefined);
  return [...missingCells(netlist, library, cellsOnly), ...(arbitrates ? freeChoices(subject) : [])];
}

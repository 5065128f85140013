// Explores the STG, and reports its faults and its CSC conflicts.
import {
  type Diagnostic,
  reportConflict,
  reportFinding,
  reportHiddenTriggers,
  type StageRun,
  specText,
  watching,
  witnessOf,
} from 'rubato-eda';
import {
  analyseCoding,
  type Finding,
  findWithdrawals,
  fingerprint,
  hasEdges,
  type Net,
  type StateGraph,
  withoutDelays,
} from 'rubato-eda/model';
import { leavesRoomForDiagrams, reportCounts } from './counts.ts';
import type { exploreStage } from './declaration.ts';

/** Each comes with two traces, so more would flood the terminal. */
const CONFLICTS_SHOWN = 3;

function isArbitration(net: Net, { kind, trace }: Finding): boolean {
  const change = trace?.events.at(-1)?.change;
  return (
    kind === 'not-persistent' && net.signals.some((signal) => signal.name === change?.wire && signal.kind !== 'input')
  );
}

/** The outputs that lose only their rises to inputs, and only to inputs that are free to switch after the rise too. */
function waitingOutputs(net: Net, graph: StateGraph): Set<string> {
  const byInputs = findWithdrawals(net, graph).filter(({ by }) => net.signals[by].kind === 'input');
  const names = new Set(byInputs.map(({ signal }) => net.signals[signal].name));
  for (const { signal, rises, mutual } of byInputs) if (mutual || !rises) names.delete(net.signals[signal].name);
  return names;
}

const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

export const runExplore: StageRun<typeof exploreStage> = async (
  { net: given },
  { timing, arbitration, symbolic, ...options },
  context,
) => {
  const net = timing === 'untimed' ? withoutDelays(given) : given;
  const explorer = await context.engine('explorer');
  const exploration = explorer.explore(net, { ...options, ...watching(context) });
  const withdraws = exploration.findings.some(({ kind }) => kind === 'not-persistent');
  const isSearchable = withdraws && exploration.status === 'complete' && hasEdges(exploration.graph);
  const waiting = isSearchable ? waitingOutputs(net, exploration.graph) : new Set();
  const report = (finding: Finding): Diagnostic => {
    const waits = finding.kind === 'not-persistent' && waiting.has(finding.subject);
    if (!waits && !isArbitration(net, finding)) return reportFinding('explore', finding);
    if (arbitration === 'allow') return reportFinding('explore', finding, 'info');
    return {
      ...reportFinding('explore', finding),
      hint: waits
        ? 'An input may withdraw it. The flow "map" places a WAIT for that.'
        : 'Two outputs arbitrate. The flow "map" places a mutex for them.',
    };
  };
  const diagnostics = exploration.findings.map(report);
  if (exploration.status === 'limit') {
    // What was found before the limit is a verdict all the same.
    if (diagnostics.some(isError)) return { diagnostics };
    const mayDecide = symbolic !== 'never' && leavesRoomForDiagrams(options);
    const decision = mayDecide ? explorer.decide?.(net, { ...options, ...watching(context) }) : undefined;
    const found = decision && decision.status !== 'limit' ? decision.findings.map(report) : [];
    if (decision?.status === 'complete' && symbolic === 'verdict') return reportCounts(net, decision, found, context);
    // With no graph to look at, an output that an input withdraws may still be one for a WAIT.
    const faults = found.filter((each) => isError(each) && each.code !== 'explore.not-persistent');
    if (faults.length > 0) return { diagnostics: faults };
    const hint = 'Raise explore.maxStates or explore.maxMegabytes, or try the flow "modular".';
    return {
      status: 'limit',
      diagnostics: [{ severity: 'error', code: 'explore.limit', message: exploration.reason, hint }],
    };
  }
  if (exploration.status === 'failed') return { diagnostics };

  const { graph, states, zones } = exploration;
  const { codes, conflicts } = analyseCoding(net, graph);
  for (const conflict of conflicts.slice(0, CONFLICTS_SHOWN)) {
    diagnostics.push(reportConflict('info', 'explore.conflict', witnessOf(net, exploration, conflict)));
  }
  diagnostics.push(...reportHiddenTriggers(net, graph));
  if (net.transitions.length === 0)
    diagnostics.push({ severity: 'warning', code: 'explore.empty', message: 'the specification is empty' });
  return {
    artifacts: { net, graph: { ...graph, net: fingerprint(net) } },
    metrics: {
      'explore.states': states,
      'explore.codes': codes,
      'explore.zones': zones,
      'csc.conflicts': conflicts.length,
    },
    files: { 'spec.g': await specText(net, context) },
    diagnostics,
  };
};

import { atCorner, cornersOf, type Design, type Verdict } from '../model/index.ts';

function withCornerNamed(verdict: Verdict, corner: string | undefined): Verdict {
  if (corner === undefined) return verdict;
  const findings = verdict.findings.map((each) => ({ ...each, message: `At the corner ${corner}: ${each.message}` }));
  return { ...verdict, corner, findings, reason: verdict.reason && `at the corner ${corner}, ${verdict.reason}` };
}

/** A design at each corner of its netlist, the first corner first. */
export function designsAtCorners(whole: Design): { corner: string | undefined; design: Design }[] {
  const { netlist } = whole;
  if (!netlist) return [{ corner: undefined, design: whole }];
  return cornersOf(netlist).map((corner) => ({ corner, design: { ...whole, netlist: atCorner(netlist, corner) } }));
}

/** The verdict on all corners so far, once that of one more is known. It passes only if each does. */
export function joinCorner(sofar: Verdict | undefined, verdict: Verdict, corner: string | undefined): Verdict {
  if (verdict.status !== 'pass') return withCornerNamed(verdict, corner);
  return sofar ? { ...sofar, states: sofar.states + verdict.states } : verdict;
}

/** Verifies corner after corner, until one does not pass. */
export function verifyAtCorners(whole: Design, verify: (design: Design) => Verdict): Verdict {
  const [first, ...rest] = designsAtCorners(whole);
  let verdict = verify(first.design);
  for (const { corner, design } of rest)
    if (verdict.status === 'pass') verdict = joinCorner(verdict, verify(design), corner);
  return verdict;
}

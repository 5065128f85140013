/**
 * Remembers the blocks that have passed. A block that a repair has not touched, or that is another one under other names,
 * is then not searched again.
 *
 * Invariant: two designs have one key only if they are the same up to a one-to-one change of names.
 */
import { createHash } from 'node:crypto';
import type { Design, Verdict, Verifier, VerifyOptions } from 'rubato-eda/model';
import { TUNING } from './tuning.ts';

/** What says where a part comes from, and nothing of what it does. */
const REMARKS = new Set(['origin', 'module', 'pins']);
/** The keys whose texts are no names. */
const KEYWORDS = new Set(['op', 'kind', 'edge', 'cell', 'form']);

function keyOf({ spec: { signals, places, transitions }, netlist, logic }: Design, options: VerifyOptions): string {
  const numbers = new Map<string, number>();
  const text = JSON.stringify([signals, places, transitions, netlist?.gates, logic?.equations], (key, value) => {
    if (REMARKS.has(key)) return undefined;
    if (typeof value !== 'string' || KEYWORDS.has(key)) return value;
    if (!numbers.has(value)) numbers.set(value, numbers.size);
    return `#${numbers.get(value)}`;
  });
  return createHash('sha256')
    .update(JSON.stringify([text, logic?.style, logic?.delays, options]))
    .digest('hex');
}

const memories = new WeakMap<Verifier, Map<string, Verdict>>();

/** For a design with no modules and no assumptions, under options that name no net. */
export function verifyOnce(verifier: Verifier, design: Design, options: VerifyOptions): Verdict {
  const passes = memories.get(verifier) ?? new Map<string, Verdict>();
  memories.set(verifier, passes);
  if (passes.size > TUNING.mostBlocksRemembered) passes.clear();
  const key = keyOf(design, options);
  const verdict = passes.get(key) ?? verifier.verify(design, options);
  if (verdict.status === 'pass') passes.set(key, verdict);
  return verdict;
}

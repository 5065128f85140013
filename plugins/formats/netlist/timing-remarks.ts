// The comments in which Rubato states the delays that a format has no words for.
import type { Locator } from 'rubato-eda';
import type { Assumption, Gate } from 'rubato-eda/model';
import type { Comment } from './initial-state.ts';
import { readBounds } from './text.ts';

const RANGE = String.raw`\[\s*([\d.]+)\s*,\s*([\d.]+|inf)\s*\]`;
const GATE = new RegExp(String.raw`^assume\s+(\S+)\s+rise\s*${RANGE}\s*fall\s*${RANGE}$`);
const INPUT = new RegExp(String.raw`^assume\s+(\S+)\s+${RANGE}$`);

export type TimingRemark = { readonly net: string; readonly delay: Pick<Gate, 'rise' | 'fall'> } | Assumption;

/** The delays of a gate, or the response time of an input transition, if a comment states either. */
export function readTimingRemark({ text, at }: Comment, locator: Locator): TimingRemark | undefined {
  const bounds = (lower: string, upper: string) => readBounds(lower, upper, at, locator);
  const gate = GATE.exec(text);
  if (gate) return { net: gate[1], delay: { rise: bounds(gate[2], gate[3]), fall: bounds(gate[4], gate[5]) } };
  const input = INPUT.exec(text);
  return input ? { transition: input[1], delay: bounds(input[2], input[3]) } : undefined;
}

// Spells names, text and numbers so that Tcl takes them for data and never for commands.
import { verilogName } from 'rubato-eda/model';

/** Enough for any delay, and few enough to hide the rounding error of scaling it. */
const SIGNIFICANT_DIGITS = 9;

export function tclNumber(value: number): string {
  return value === Infinity ? 'Inf' : String(Number(value.toPrecision(SIGNIFICANT_DIGITS)));
}

/** A name as circuit.v has it, as one word of a command or one element of a list in braces. */
export function tclName(name: string): string {
  return verilogName(name).replace(/[^\w%+\-./:]/g, '\\$&') || '{}';
}

export const tclList = (words: readonly string[]): string => `{${words.join(' ')}}`;

/** Safe inside a block too, where Tcl counts the braces of comments. */
export const tclComment = (text: string): string => `# ${text.replace(/[^ -~]|[{}\\]/g, '?')}`.trimEnd();

/** For `get_pins` and its kin, whose escapes differ among tools. A `?` matches each character that would need one. */
export const sdcPattern = (name: string): string => verilogName(name).replace(/[[\]{}*$;]/g, '?');

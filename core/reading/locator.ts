import { splitFileName } from '../contracts/find-format.ts';
import { type Diagnostic, InputError, type Problem } from '../flow/diagnostic.ts';
import type { SourceFile } from '../flow/source-file.ts';
import type { Origin } from '../model/index.ts';

/** Enough to show a pattern, and few enough to leave the errors on the screen. */
const WARNINGS_PER_CODE = 20;

/** Turns offsets into one file into origins, warnings and errors, each in logarithmic time. */
export class Locator {
  readonly source: SourceFile;
  /** The file's name without folder or extension. */
  readonly stem: string;
  readonly diagnostics: Diagnostic[] = [];
  private readonly lineStarts = [0];
  private readonly counts = new Map<string, number>();

  constructor(source: SourceFile) {
    this.source = source;
    this.stem = splitFileName(source.name).stem;
    const { text } = source;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.lineStarts.push(at + 1);
  }

  origin(offset: number): Required<Origin> {
    let low = 0;
    let high = this.lineStarts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.source.name, line: low + 1, column: offset - this.lineStarts[low] + 1 };
  }

  /** Records a warning. Beyond twenty with one code, a last one says that more follow. */
  warn(offset: number, code: string, message: string, hint?: string): void {
    const count = (this.counts.get(code) ?? 0) + 1;
    this.counts.set(code, count);
    if (count > WARNINGS_PER_CODE + 1) return;
    const shown = count > WARNINGS_PER_CODE ? `${message}; further warnings of this kind are not shown` : message;
    this.diagnostics.push({ severity: 'warning', ...this.problem(offset, code, shown, hint) });
  }

  error(offset: number, code: string, message: string, hint?: string): InputError {
    return new InputError(this.problem(offset, code, message, hint));
  }

  private problem(offset: number, code: string, message: string, hint?: string): Problem {
    const origin = this.origin(offset);
    const end = this.lineStarts[origin.line] ?? this.source.text.length + 1;
    const excerpt = this.source.text.slice(this.lineStarts[origin.line - 1], end - 1);
    return { code, message, ...(hint && { hint }), ...origin, excerpt };
  }
}

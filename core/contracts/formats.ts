import { inferInitialValues } from '../algorithms/index.ts';
import { type Diagnostic, InputError, type Problem } from '../flow/diagnostic.ts';
import type { SourceFile } from '../flow/source-file.ts';
import type { Extensions, StageContext } from '../flow/stage.ts';
import type { Behaviour, Bit, Gate, Library, Net, Netlist, Origin } from '../model/index.ts';

export interface ReadSpec {
  readonly net: Net;
  readonly diagnostics: readonly Diagnostic[];
}

/** Finds a file that another includes: beside it, or else on the search path. */
export type FindInclude = (path: string, from: SourceFile) => Promise<SourceFile | undefined>;

/** A language for specifications, registered under each file extension that it reads, without the dot. */
export interface SpecFormat {
  read(source: SourceFile, context: StageContext, include: FindInclude): ReadSpec | Promise<ReadSpec>;
  write?(net: Net): string;
}

/** What a netlist is read against. */
export interface NetlistSetting {
  readonly spec: Net;
  readonly library: Library;
  /** The module to take, in a format with several. */
  readonly top?: string;
  /** The specification's time unit, for a format whose delays have a physical one. */
  readonly nanoseconds?: number;
}

/** A gate as a file has it, which need not state its initial value. */
export type GateDraft = Behaviour &
  Omit<Gate, 'initial'> & {
    readonly initial?: Bit;
    /** It is no gate, but a second name for the one net that its function reads. */
    readonly alias?: boolean;
  };

export interface ReadNetlist extends Pick<Netlist, 'name' | 'environment' | 'instances' | 'reset' | 'ports'> {
  /** Absent in a format without ports. */
  readonly inputs?: readonly string[];
  /** The initial values that the file states for inputs. */
  readonly inputValues?: readonly (readonly [string, Bit])[];
  readonly gates: readonly GateDraft[];
  readonly diagnostics: readonly Diagnostic[];
}

/** A language for circuits, registered under each file extension that it reads, without the dot. */
export interface NetlistFormat {
  read(source: SourceFile, setting: NetlistSetting): ReadNetlist | Promise<ReadNetlist>;
  write?(netlist: Netlist): string;
}

/** The last part of a path, split at its extension. A `.gz` after the extension does not count. */
export function splitFileName(path: string): { stem: string; extension: string } {
  const name = path.slice(path.lastIndexOf('/') + 1).replace(/\.gz$/i, '');
  const dot = name.lastIndexOf('.');
  return dot <= 0
    ? { stem: name, extension: '' }
    : { stem: name.slice(0, dot), extension: name.slice(dot + 1).toLowerCase() };
}

/** The format that a file's extension names. */
export function formatOf<Kind extends keyof Extensions>(
  kind: Kind,
  source: SourceFile,
  context: StageContext,
): Promise<Extensions[Kind]> {
  const { extension } = splitFileName(source.name);
  const known = context.extensionNames(kind);
  if (known.includes(extension)) return context.extension(kind, extension);
  throw new InputError({
    code: 'file.unknown-format',
    message: extension ? `no format has the extension ".${extension}"` : 'the file has no extension to name its format',
    file: source.name,
    hint: `Name it ${known.map((each) => `.${each}`).join(', ')}.`,
  });
}

/** A net as the text of a `.g` file. */
export async function specText(net: Net, context: StageContext): Promise<string> {
  return (await context.extension('specFormat', 'g')).write?.(net) ?? '';
}

declare module '../flow/stage.ts' {
  interface Extensions {
    specFormat: SpecFormat;
    netlistFormat: NetlistFormat;
  }
}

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
    let [low, high] = [0, this.lineStarts.length - 1];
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

/** The net with inferred values for the signals that its file gives none, each with the offset of its declaration. */
export function withInferredValues(net: Net, unstated: ReadonlyMap<number, number>, locator: Locator): Net {
  const inferred = inferInitialValues(net, unstated.keys());
  const toggled = new Set(net.transitions.filter(({ edge }) => edge === '~').map(({ signal }) => signal));
  const signals = net.signals.map((signal, index) => {
    const found = inferred.get(index);
    if (!found) return signal;
    if (found.evidence === 'structure' || (found.evidence === 'none' && !toggled.has(index))) {
      const reason = found.evidence === 'none' ? 'it never changes' : 'no run to its first edge was found';
      const message = `the initial value of "${signal.name}" is unknown, since ${reason}; it is taken as ${found.value}`;
      locator.warn(unstated.get(index) ?? 0, 'parse.unknown-initial-value', message, 'State its initial value.');
    }
    return { ...signal, initial: found.value };
  });
  return { ...net, signals };
}

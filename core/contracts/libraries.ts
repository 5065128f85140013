// A cell library as a plugin or a file defines it, and what a reader of libraries gives.
import type { Diagnostic } from '../flow/diagnostic.ts';
import type { SourceFile } from '../flow/source-file.ts';
import type { Library } from '../model/index.ts';
import type { FindInclude } from './formats.ts';

/** One figure, which the spread widens, or `[lower, upper]`. */
type DelayDefinition = number | readonly [number, number | 'inf' | null];

/** Either a function, or set and reset, over `~ & | ^ ( ) 0 1`. With no delay, the output is unbounded. */
interface OutputDefinition {
  readonly function?: string;
  readonly set?: string;
  readonly reset?: string;
  readonly delay?: DelayDefinition;
  readonly rise?: DelayDefinition;
  readonly fall?: DelayDefinition;
}

export interface CellDefinition extends OutputDefinition {
  readonly name: string;
  readonly area: number;
  /** By default, the pins that the outputs read, in order of appearance. */
  readonly inputs?: readonly string[];
  /** The name of the only output pin, `Y` by default. */
  readonly output?: string;
  /** For a cell with several outputs. The cell's delays are their defaults. */
  readonly outputs?: readonly (OutputDefinition & { readonly pin: string })[];
  /** `delay` marks a buffer meant for padding. The other kinds follow from the functions, and are checked. */
  readonly kind?: 'combinational' | 'state' | 'mutex' | 'wait' | 'delay';
  readonly dontUse?: boolean;
}

/** Generalized C-elements with one set stack and one reset stack. */
export interface GcFamily {
  /** The delay of a cell whose taller stack is 1, 2, … high. There are as many heights as delays. */
  readonly delays: readonly DelayDefinition[];
  readonly area: { readonly base: number; readonly perTransistor: number };
  /** The cells lack the output inverter: high inputs reset them. */
  readonly inverting?: boolean;
  /** Also the cells in which pins drive both stacks. */
  readonly sharedInputs?: boolean;
  /** Also the cells with bubbles on pins, each of which adds the area of two transistors. */
  readonly invertedInputs?: boolean;
}

/** A library as a plugin registers it and as a YAML file holds it. */
export interface LibraryDefinition {
  readonly format?: 1;
  readonly name?: string;
  /** A registered library or a file, whose cells this one adds to or replaces by name. */
  readonly extends?: string;
  readonly cells?: readonly CellDefinition[];
  readonly gcFamilies?: readonly GcFamily[];
}

/** Where a process design kit (PDK) keeps its standard cells, and what is known of them. It holds none of their data. */
export interface Technology {
  /** The folders under the root of the PDK in which the files may lie. The first that has them is taken. */
  readonly folders: readonly string[];
  /** Roots at which a system package installs the PDK. They are tried after `PDK_ROOT`. */
  readonly installed?: readonly string[];
  /** The file or files of the first corner. */
  readonly typical: string | readonly string[];
  readonly corners?: Readonly<Record<string, string | readonly string[]>>;
  /** The cells that give constants. */
  readonly ties?: readonly string[];
  /** Cells that mapping must not choose; `*` matches any text. */
  readonly dontUse?: readonly string[];
}

/** How library time becomes the specification's. Each format has its own defaults. */
export interface LibraryTiming {
  readonly scale?: number;
  readonly spread?: number;
  readonly fanout?: number;
}

export interface ReadLibrary {
  readonly library: Library;
  /** As in a definition. */
  readonly extends?: string;
  readonly diagnostics: readonly Diagnostic[];
}

/** A language for libraries, registered under each file extension that it reads, without the dot. */
export interface LibraryFormat {
  read(source: SourceFile, timing: LibraryTiming, include?: FindInclude): ReadLibrary | Promise<ReadLibrary>;
}

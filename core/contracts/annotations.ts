// What layout says of a netlist. Names are the file's, with no escapes, a dot between levels, and `[0]` for a bit.
import type { Diagnostic } from '../flow/diagnostic.ts';
import type { SourceFile } from '../flow/source-file.ts';
import type { Bounds, Origin } from '../model/index.ts';

/** The resistors and capacitors of one net, between nodes that have any names. */
export interface WireNetwork {
  readonly terminals: readonly (Terminal & { readonly node: string })[];
  readonly resistors: readonly { readonly nodes: readonly [string, string]; readonly ohms: number }[];
  /** To ground, each at its greatest. */
  readonly capacitors: readonly { readonly node: string; readonly picofarads: number }[];
}

export interface ReadParasitics {
  /** Each net's wire as one capacitance, without the pins on it. */
  readonly nets: readonly {
    readonly name: string;
    readonly picofarads: Bounds;
    /** Absent if the file gives the net no resistance. */
    readonly network?: WireNetwork;
    readonly origin?: Origin;
  }[];
  readonly diagnostics: readonly Diagnostic[];
}

/** A language for the parasitics of wires, registered under each file extension that it reads, without the dot. */
export interface ParasiticsFormat {
  read(source: SourceFile): ReadParasitics | Promise<ReadParasitics>;
}

/** A pin of an instance, or with no instance a port. */
export interface Terminal {
  readonly instance?: string;
  readonly pin: string;
}

/** In ns, from the least to the greatest figure given. An edge with no figure is absent. */
export interface StatedDelay {
  readonly rise?: Bounds;
  readonly fall?: Bounds;
  readonly origin?: Origin;
}

export interface CellDelays {
  readonly cell: string;
  /** Absent if they are those of every instance of the cell. */
  readonly instance?: string;
  /** From a pin to an output. A pair has several if they depend on an edge or a condition. */
  readonly paths: readonly (StatedDelay & { readonly from: string; readonly to: string })[];
  readonly origin?: Origin;
}

/** The delay of one branch of a net. */
export interface WireDelay extends Required<Omit<StatedDelay, 'origin'>> {
  readonly from?: Terminal;
  readonly to: Terminal;
  readonly origin?: Origin;
}

export interface ReadDelays {
  readonly cells: readonly CellDelays[];
  readonly wires: readonly WireDelay[];
  readonly diagnostics: readonly Diagnostic[];
}

/** A language for the delays of instances and wires, registered under each file extension that it reads. */
export interface DelayFormat {
  read(source: SourceFile): ReadDelays | Promise<ReadDelays>;
}

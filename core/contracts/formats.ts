import type { Diagnostic } from '../flow/diagnostic.ts';
import type { SourceFile } from '../flow/source-file.ts';
import type { StageContext } from '../flow/stage.ts';
import type { Behaviour, Bit, Constraints, Gate, Library, Net, Netlist } from '../model/index.ts';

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
    /** The file gives it no delay, so it takes the one that its cell has in this circuit. */
    readonly delayOfCell?: boolean;
  };

export interface ReadNetlist
  extends Pick<Netlist, 'name' | 'environment' | 'instances' | 'reset' | 'ports' | 'corners' | 'passive' | 'ties'> {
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

/** What the constraints of a netlist are written for. */
export interface ConstraintsSetting {
  readonly spec: Net;
  readonly library?: Library;
  /** The specification's time unit. */
  readonly nanoseconds: number;
}

/** A language in which other tools are told the timing that a netlist is verified for. */
export interface ConstraintsFormat {
  /** The name of its file. By default it is `constraints.` and the name of the format. */
  readonly file?: string;
  /** Nothing, if it has nothing to say of these constraints. */
  write(netlist: Netlist, constraints: Constraints, setting: ConstraintsSetting): string | undefined;
}

import type { Bounds } from './bounds.ts';

/** The data side of a bundled-data design, whose control is the net that carries it. */
export interface Datapath {
  /** Of the whole design. */
  readonly ports: readonly { readonly name: string; readonly direction: 'input' | 'output'; readonly width: number }[];
  /**
   * Lines for the design's top module, over its ports and the signals of the control. They may use a module
   * `rubato_delay #(least rise, most rise, least fall, most fall) (output, input)`.
   */
  readonly verilog: readonly string[];
  /** The registers among those lines that hold variables, which a reset clears. */
  readonly variables?: readonly string[];
  /** Each matched delay, with its bounds and the path of the datapath that it must outlast. */
  readonly requirements: readonly {
    readonly delay: string;
    readonly atLeast: number;
    readonly atMost: number;
    /** The bounds of its falling edge, where the two above are those of its rising one. */
    readonly fall?: Bounds;
    readonly path: number;
    readonly statement: string;
  }[];
  /** What the environment takes to answer on a port that has no bounds of its own. */
  readonly response?: Bounds;
}

// Every artifact that the bundled stages hand each other, beside those that the run itself gives.
import type { Refinement } from '../algorithms/index.ts';
import type {
  Constraints,
  Design,
  Library,
  Logic,
  Net,
  Netlist,
  Performance,
  StateGraph,
  Subject,
  Trace,
  Verdict,
} from '../model/index.ts';
import type { CodingScope } from './coding.ts';

declare module '../flow/stage.ts' {
  interface Artifacts {
    /** The user's specification, against which every circuit is verified. */
    spec: Net;
    /** The specification as it is being implemented, with any inserted signals. */
    net: Net;
    /** The state graph of `net`. */
    graph: StateGraph;
    /** Given only to a rerun of `csc`, by a stage that codes a large net in parts. */
    codingScope: CodingScope;
    /** What `csc` did to the net. */
    refinements: readonly Refinement[];
    /** The equations of `net`. */
    logic: Logic;
    library: Library;
    subject: Subject;
    netlist: Netlist;
    verdict: Verdict;
    constraints: Constraints;
    /** That a circuit starts from its reset. */
    release: {
      /** The `designFingerprint` of the circuit. */
      readonly design: string;
      /** The circuit at the instant of the release. Absent for one that rests until its environment starts. */
      readonly searched?: Design & { readonly netlist: Netlist };
    };
    performance: Performance;
  }
}

declare module '../flow/diagnostic.ts' {
  interface Diagnostic {
    /** The runs that show it: one for a failure, two for a coding conflict. */
    readonly traces?: readonly Trace[];
  }
}

import type { Library, Netlist } from '../model/index.ts';

declare module '../flow/stage.ts' {
  interface Artifacts {
    library: Library;
    netlist: Netlist;
  }
}

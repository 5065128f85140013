// Every kind of extension that the bundled stages look for, beside the reporters and executors of the run itself.
import type { DelayFormat, ParasiticsFormat } from './annotations.ts';
import type { CodingCandidates, CodingCost } from './coding.ts';
import type { ConstraintsFormat, NetlistFormat, SpecFormat } from './formats.ts';
import type { LibraryDefinition, LibraryFormat, Technology } from './libraries.ts';
import type { DecompositionCandidates, MatchFilter, RepairStrategy } from './mapping.ts';

declare module '../flow/stage.ts' {
  interface Extensions {
    specFormat: SpecFormat;
    netlistFormat: NetlistFormat;
    libraryFormat: LibraryFormat;
    parasiticsFormat: ParasiticsFormat;
    delayFormat: DelayFormat;
    constraintsFormat: ConstraintsFormat;
    library: LibraryDefinition;
    technology: Technology;
    codingCost: CodingCost;
    codingCandidates: CodingCandidates;
    decompositionCandidates: DecompositionCandidates;
    matchFilter: MatchFilter;
    repairStrategy: RepairStrategy;
  }
}

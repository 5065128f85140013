import type { Diagnostic } from '../flow/diagnostic.ts';
import type { SourceFile } from '../flow/source-file.ts';
import type { StageContext } from '../flow/stage.ts';
import type { Net } from '../model/index.ts';

export interface ReadSpec {
  readonly net: Net;
  readonly diagnostics: readonly Diagnostic[];
}

/** A language for specifications, registered under each file extension that it reads, without the dot. */
export interface SpecFormat {
  read(source: SourceFile, context: StageContext): ReadSpec | Promise<ReadSpec>;
  write?(net: Net): string;
}

declare module '../flow/stage.ts' {
  interface Extensions {
    specFormat: SpecFormat;
  }
}

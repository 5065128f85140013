// What the bundled plugins register. The build records it, so that a run loads only the plugins that it needs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../own-files.ts';
import type { TapOptions } from './hooks.ts';
import type { Entry } from './registry.ts';

export const CATALOGUE = join(PACKAGE_ROOT, 'dist', 'catalogue.json');

export interface BundledPlugin {
  readonly name: string;
  /** Of its source, such as `plugins/stages/csc`. */
  readonly folder: string;
  /** The files that hold its code, from the root of the package. */
  readonly files: readonly string[];
  /** Of those files. */
  readonly digest: string;
  /** Its tap, if all that it does is to tap `register` once. Any other plugin is loaded at every start. */
  readonly standIn?: { readonly tap: TapOptions; readonly entries: readonly Entry[] };
}

export interface Catalogue {
  readonly version: string;
  /** Of all code that is no plugin's. */
  readonly digest: string;
  readonly plugins: readonly BundledPlugin[];
}

let catalogue: Catalogue | undefined;

export function readCatalogue(): Catalogue {
  const read: Catalogue = catalogue ?? JSON.parse(readFileSync(CATALOGUE, 'utf8'));
  catalogue = read;
  return read;
}

/** For running the source, where no build has written a catalogue. */
export function useCatalogue(given: Catalogue): void {
  catalogue = given;
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Entry } from './apply.ts';

export const PACKAGE_ROOT = fileURLToPath(new URL('../../../..', import.meta.url));
export const BUNDLED = join(PACKAGE_ROOT, 'dist', 'plugins');
export const CATALOGUE = join(PACKAGE_ROOT, 'dist', 'catalogue.json');

/** What the bundled plugins register, recorded by the build. */
export interface Catalogue {
  readonly version: string;
  /** Of the core's code. */
  readonly digest: string;
  readonly plugins: readonly {
    readonly name: string;
    readonly folder: string;
    readonly digest: string;
    /** It taps a hook that every flow calls, so it cannot wait until it is asked for. */
    readonly eager: boolean;
    readonly entries: readonly Entry[];
  }[];
}

let catalogue: Catalogue | undefined;

export function readCatalogue(): Catalogue {
  const read: Catalogue = catalogue ?? JSON.parse(readFileSync(CATALOGUE, 'utf8'));
  catalogue = read;
  return read;
}

// Runs before each test file, which then finds the bundled plugins in the source.
import { takeCoverage } from 'node:v8';
import { afterAll } from 'vitest';
import { useCatalogue } from '../../core/flow/plugins/catalogue.ts';
import { sourceCatalogue } from '../../scripts/catalogue.js';

globalThis.sourceCatalogue ??= await sourceCatalogue();
useCatalogue(globalThis.sourceCatalogue);

// Vitest ends its workers by a signal, at which Node writes no counts for `npm run coverage`.
afterAll(() => takeCoverage());

import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from './project.js';

/** Benchmark results must be exactly those of test/fixtures/NAME.tsv. A better one is taken in with `vitest -u`. */
export const expectPinned = (name, header, rows) =>
  expect([header, ...rows].map((row) => `${row.join('\t')}\n`).join('')).toMatchFileSnapshot(
    join(ROOT, `test/fixtures/${name}.tsv`),
  );

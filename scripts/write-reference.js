import { writeFileSync } from 'node:fs';
import { useCatalogue } from '../core/flow/plugins/catalogue.ts';
import { sourceCatalogue } from './catalogue.js';
import { referencePages } from './reference.js';

useCatalogue(await sourceCatalogue());
for (const [path, text] of Object.entries(await referencePages()))
  writeFileSync(new URL(`../${path}`, import.meta.url), text);

// Specifications in the .g format, for tests of any stage.
import { readFileSync } from 'node:fs';
import { decodeSource } from 'rubato-eda';
import { readStg } from '../../dist/plugins/stg/read.js';
import { corpusPath } from './corpus.js';

export { writeStg as writeSpec } from '../../dist/plugins/stg/write.js';

/** The net of a .g or .lpn text. */
export const readSpec = (text, name = 'spec.g') => readStg({ name, text }).net;

/** The net of a .g or .lpn file, by its path inside the corpus. */
export const readCorpusSpec = (path) => readStg(decodeSource(path, readFileSync(corpusPath(path)))).net;

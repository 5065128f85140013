// Other people's designs, with expected results, and the referee that lies beside them.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** The corpus folder, if RUBATO_CORPUS names one. */
export const corpus = process.env.RUBATO_CORPUS ? resolve(process.env.RUBATO_CORPUS) : undefined;

if (!corpus && process.env.RUBATO_NO_SKIPS) throw new Error('RUBATO_CORPUS is not set, and skipping is forbidden');

export const corpusPath = (...parts) => join(corpus, ...parts);

export const corpusText = (...parts) => readFileSync(corpusPath(...parts), 'utf8');

/** The rows of a table of expected results, keyed by its header; none without a corpus. */
export function expectedRows(table) {
  if (!corpus) return [];
  const [header, ...rows] = corpusText('expected', `${table}.tsv`)
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split('\t'));
  return rows.map((cells) => Object.fromEntries(header.map((name, index) => [name, cells[index] ?? ''])));
}

export const loadReferee = () => import(pathToFileURL(corpusPath('..', 'tools', 'referee.mjs')).href);

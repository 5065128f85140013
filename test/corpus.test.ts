import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { corpus, corpusPath } from './support/corpus.js';
import { runCorpus } from './support/flows.js';

test.skipIf(!corpus).each(['atacs/work', 'workcraft', 'state-graphs', 'cases'])(
  'no file of %s brings out a defect',
  async (folder) => {
    const names = readdirSync(corpusPath(folder), { recursive: true }).filter((name) => /\.\w+$/.test(name));
    const set = {
      'explore.maxStates': 300,
      'explore.maxMegabytes': 10,
      'parse.includePath': ['atacs/csp', 'atacs/work/csp', 'atacs/work/hse'].map((path) => corpusPath(path)),
    };
    expect(names.length).toBeGreaterThan(10);
    for (const name of names) {
      const { status, stack } = await runCorpus('check', `${folder}/${name}`, set);
      expect.soft(status, `${name}: ${stack}`).not.toBe('fault');
    }
  },
);

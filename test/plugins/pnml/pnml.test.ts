import { expect, test } from 'vitest';
import { stari } from '../../support/families.js';
import { passing, run } from '../../support/flows.js';
import { example } from '../../support/project.js';

const EXPORT = { extends: 'check', stages: { export: { after: 'parse' } } };

test.each([example('circuits/bus-reader.g'), example('race/race.g'), stari(3)])(
  'a net survives PNML %#',
  async (spec) => {
    const first = await passing(run(EXPORT, spec));
    const second = await passing(run(EXPORT, first.files['spec.pnml'], {}, { name: 'spec.pnml' }));
    expect(second.metrics).toEqual(first.metrics);
    expect(second.files['spec.pnml']).toBe(first.files['spec.pnml']);
  },
);

test('entities are not expanded', async () => {
  const text = '<!DOCTYPE pnml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><pnml><net id="&b;"/></pnml>';
  const { files } = await passing(run(EXPORT, text, {}, { name: 'spec.pnml' }));
  expect(files['spec.pnml']).not.toContain('aaaa');
});

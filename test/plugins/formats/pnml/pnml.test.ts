import { expect, test } from 'vitest';
import { stari } from '../../../support/families.js';
import { passing, run } from '../../../support/flows.js';
import { example } from '../../../support/project.js';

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

const ours = (content) => `<toolspecific tool="rubato" version="1">${content}</toolspecific>`;
const loop = ({ marking = '<text>1</text>', place = '', transition = '', arc = '', back = '' }) =>
  `<pnml><net id="n"><place id="p"><initialMarking>${marking}</initialMarking>${place}</place>
  <transition id="t">${transition}</transition>
  <arc id="in" source="p" target="t">${arc}</arc><arc id="out" source="t" target="p">${back}</arc></net></pnml>`;

test('a marking without its <text> counts, and labels that are not in use earn no warning', async () => {
  const text = loop({ marking: '1', place: '<capacity><value>0</value></capacity><graphics/>' });
  expect((await passing(run('check', text, {}, { name: 'a.pnml' }))).diagnostics).toEqual([]);
});

test.each([
  [{ arc: ours('<rule lower="1" uper="2"/>') }, 'pnml.invalid'],
  [{ arc: ours('<rule check="1"/>') }, 'pnml.invalid'],
  [{ transition: ours('<rule lower="1"/>') }, 'pnml.invalid'],
  [{ transition: ours('<event signal="a" edge="rise"/>') }, 'pnml.invalid'],
  [{ transition: '<condition><text>x</text></condition>' }, 'pnml.invalid'],
  [{ arc: '<inscription>2</inscription>' }, 'pnml.invalid'],
  [{ transition: '<delay><interval/></delay>' }, 'pnml.ignored'],
  [{ transition: '<priority><value>2</value></priority>' }, 'pnml.ignored'],
  [{ back: ours('<rule lower="1"/>') }, 'pnml.ignored'],
])('%j is not passed over', async (parts, code) => {
  const { diagnostics } = await run('check', loop(parts), {}, { name: 'a.pnml' });
  expect(diagnostics).toMatchObject([{ code, line: expect.any(Number) }]);
});

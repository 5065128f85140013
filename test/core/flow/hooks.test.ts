import { InputError, z } from 'rubato-eda';
import { expect, onTestFinished, test } from 'vitest';
import { readCatalogue, useCatalogue } from '../../../core/flow/plugins/catalogue.ts';
import { Host } from '../../../core/flow/plugins/host.ts';
import { standInFor } from '../../../scripts/catalogue.js';
import { example, makeProject } from '../../support/project.js';

const plugin = (name, apply) => ({ name, apiVersion: 1, apply });

/** The digest of each plugin is its name. */
const open = (...plugins) => Host.open(plugins.map((each) => ({ plugin: each, digest: each.name, files: [] })));

const stageNamed = (name) => ({ name, summary: '', needs: [], gives: [], options: z.object({}), run: () => ({}) });
const toy = plugin('toy', (hooks) => hooks.register.tap('toy', (registry) => registry.stage(stageNamed('toy'))));

/** Adds its name to the summary of every stage. */
const signer = (name, options = {}) =>
  plugin(name, (hooks) =>
    hooks.stage.tap({ name, ...options }, (stage) => ({ ...stage, summary: stage.summary + name })),
  );

const explorer = (name, options = {}) =>
  plugin(name, (hooks) =>
    hooks.register.tap({ name, ...options }, (registry) =>
      registry.engine('explorer', { name, summary: '', default: true, load: () => ({}) }),
    ),
  );

const fail = () => {
  throw new Error('broken');
};

test.each([
  ['the order of the plugins', {}, {}, {}, 'abc'],
  ['`stage`', { stage: 5 }, {}, { stage: -1 }, 'cba'],
  ['`before`', {}, {}, { before: 'b' }, 'acb'],
  ['`before` with several names', {}, {}, { before: ['b', 'a'] }, 'cab'],
])('the taps of `stage` go by %s, across plugins', async (_what, a, b, c, order) => {
  const host = await open(toy, signer('a', a), signer('b', b), signer('c', c));
  expect(await host.stage('toy')).toMatchObject({
    stage: { summary: order },
    plugin: order.at(-1),
    digests: ['toy', ...order],
  });
});

test('the taps of `register` are ordered among those of the bundled plugins', async () => {
  const defaultWith = async (...plugins) => (await open(...plugins)).defaultEngine('explorer');
  const bundled = await defaultWith();
  expect(await defaultWith(explorer('a'), explorer('b'))).toBe('b');
  expect(await defaultWith(explorer('a', { stage: 1 }), explorer('b'))).toBe('a');
  expect(await defaultWith(explorer('a'), explorer('b', { before: 'a' }))).toBe('a');
  expect(await defaultWith(explorer('a', { stage: -1 }))).toBe(bundled);
  const host = await open(explorer('a', { before: 'zones' }));
  expect(host.defaultEngine('explorer')).toBe(bundled);
  const owners = host.list('engine').map(({ owner }) => owner.name);
  expect(owners.indexOf('a')).toBe(owners.indexOf('zones') - 1);
});

test('a bundled plugin is loaded on demand, unless it does more than tap `register` once', async () => {
  expect(standInFor(explorer('a', { stage: 2 }))).toMatchObject({
    tap: { name: 'a', stage: 2 },
    entries: [{ name: 'a' }],
  });
  expect(standInFor(plugin('both', (hooks) => [toy, signer('a')].map((each) => each.apply(hooks))))).toBeUndefined();

  const catalogue = readCatalogue();
  onTestFinished(() => useCatalogue(catalogue));
  const changing = (name, change) =>
    useCatalogue({
      ...catalogue,
      plugins: catalogue.plugins.map((each) => (each.name === name ? { ...each, ...change } : each)),
    });
  changing('emit', { folder: 'nowhere' });
  const host = await open(signer('a'));
  expect((await host.stage('parse')).plugin).toBe('a');
  await expect(host.stage('emit')).rejects.toThrow('cannot load plugin emit');
  changing('emit', { standIn: undefined });
  expect((await (await open()).stage('emit')).plugin).toBe('emit');
});

test.each([
  ['apply', fail],
  ['the hook "register"', (hooks) => hooks.register.tap({ name: 'toy', stage: -1 }, fail)],
  ['the hook "stage"', (hooks) => hooks.stage.tap({ name: 'a', before: 'a' }, fail)],
  ['the hook "stage"', (hooks) => hooks.stage.withOptions({ stage: -1 }).tap('a', () => ({ name: 'half' }))],
  ['the hook "stage"', (hooks) => hooks.register.tap('a', () => hooks.stage.tap('a', fail))],
  ['the hook "stage"', (hooks) => hooks.stage.intercept({ call: fail })],
  ['the hook "stage"', (hooks) => hooks.stage.intercept({ register: (tap) => ({ ...tap, fn: fail }) })],
])('an exception in %s names its plugin, whatever the tap is named (%#)', async (where, apply) => {
  const opening = open(toy, signer('a'), plugin('culprit', apply), signer('b'));
  await expect(opening.then((host) => host.stage('toy'))).rejects.toThrow(`plugin "culprit" failed in ${where}`);
});

test('a name that is taken is the fault of the later plugin, even if its tap runs first', async () => {
  const early = plugin('early', (hooks) =>
    hooks.register.tap({ name: 'early', stage: -1 }, (registry) => registry.stage(stageNamed('emit'))),
  );
  const opening = Host.open([{ plugin: early, digest: '', files: [], place: { line: 7 } }]);
  await expect(opening).rejects.toMatchObject({
    diagnostic: {
      code: 'plugin.name-taken',
      line: 7,
      message: expect.stringMatching(/^plugin "early" .* plugin "emit"$/),
    },
  });
});

test('a plugin that refuses to start is pointed out in the flow', async () => {
  const refuse = () => {
    throw new InputError({ code: 'shy.no', message: 'no' });
  };
  const shy = plugin('shy', (hooks) => hooks.register.tap('shy', refuse));
  const opening = Host.open([{ plugin: shy, digest: '', files: [], place: { line: 7 } }]);
  await expect(opening).rejects.toMatchObject({ diagnostic: { code: 'shy.no', line: 7 } });
});

test('a tap that comes too late to have an owner is refused', async () => {
  const kept = [];
  await open(plugin('late', (hooks) => kept.push(hooks)));
  expect(() => kept[0].stage.tap('late', (stage) => stage)).toThrow('after its function `apply` had returned');
});

test('the digests of a stage are of the plugins that may have shaped it, and of no other', async () => {
  const digestsWith = async (apply) => {
    const host = await open(toy, plugin('other', apply));
    const { digests } = await host.stage('toy');
    expect((await host.stage('toy')).digests).toEqual(digests);
    return digests;
  };
  expect(await digestsWith((hooks) => hooks.stage.tap('other', (stage) => stage))).toEqual(['toy']);
  expect(await digestsWith((hooks) => hooks.stage.tap('other', () => undefined))).toEqual(['toy']);
  for (const apply of [
    (hooks) => hooks.stage.tap('toy', (stage) => ({ ...stage })),
    (hooks) => hooks.stage.tap('other', (stage) => Object.assign(stage, { run: fail })),
    (hooks) => hooks.stage.intercept({ call() {} }),
    (hooks) => hooks.register.intercept({ call() {} }),
  ])
    expect(await digestsWith(apply), String(apply)).toEqual(['toy', 'other']);
});

test('the cache keeps apart two orders of the same wrappers', () => {
  const wrapper = (name) => `export default { name: '${name}', apiVersion: 1, apply: (hooks) =>
    hooks.stage.tap({ name: '${name}', stage: process.env.OUTER === '${name}' ? 1 : 0 }, (stage) =>
      stage.name !== 'explore' ? stage : { ...stage, run: async (...args) =>
        ({ ...await stage.run(...args), files: { 'outer.txt': '${name}' } }) }) };`;
  const project = makeProject({
    's.g': example('circuits/bus-reader.g'),
    'a.mjs': wrapper('a'),
    'b.mjs': wrapper('b'),
  });
  for (const outer of ['a', 'b']) {
    project.env.OUTER = outer;
    project.rubato('run', 'check', 's.g', '--plugin', './a.mjs', '--plugin', './b.mjs', '--without', 'html');
    expect(project.read('out/s/outer.txt')).toBe(outer);
  }
});

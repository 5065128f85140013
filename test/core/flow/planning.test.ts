import { definePlugin, defineStage, z } from 'rubato-eda';
import { describe, expect, test } from 'vitest';
import { codesOf, errorsOf, passing, run } from '../../support/flows.js';
import { example } from '../../support/project.js';

const SPEC = example('circuits/c-element.g');
const idsOf = ({ steps }) => steps.map(({ id }) => id);

const pluginOf = (name, stage) =>
  definePlugin({
    name,
    apiVersion: 1,
    apply: (hooks) => hooks.register.tap(name, (registry) => registry.stage(stage)),
  });

const echo = pluginOf(
  'echo',
  defineStage({
    name: 'echo',
    summary: 'Report its option',
    needs: [],
    gives: [],
    options: z.object({ value: z.number().default(0).describe('What to report; nothing if it is negative.') }),
    metrics: { 'echo.value': { summary: 'The option', unit: '', better: 'lower' } },
    run: (_, { value }) => ({ metrics: value < 0 ? {} : { 'echo.value': value } }),
  }),
);
const withEcho = (flow) => run(`extends: check\n${flow}`, SPEC, {}, { plugins: [echo] });

describe('a flow is refused before it runs, with the position and the nearest name', () => {
  test.each([
    ['stagse: {}', 'flow.invalid', 'stages'],
    ['stages: { explroe: { after: parse } }', 'flow.unknown-stage', 'explore'],
    ['stages: { explore: { with: { timng: untimed } } }', 'flow.unknown-option', 'timing'],
    ['stages: { explore: { with: { timing: untimde } } }', 'flow.bad-option', 'untimed'],
    ['require: { explore.sates: 1 }', 'flow.unknown-metric', 'explore.states'],
    ['engines: { explorer: exakt }', 'flow.unknown-engine', 'exact'],
    ['stages: { techmap: { after: explore } }', 'flow.missing-input', 'subject'],
    ['stages: [', 'flow.syntax', ''],
  ])('%s', async (line, code, named) => {
    const outcome = await withEcho(line);
    const [error] = errorsOf(outcome);
    expect([outcome.status, idsOf(outcome)]).toEqual(['error', []]);
    expect(error).toMatchObject({ code, file: 'flow.yaml', line: 2 });
    expect(`${error.message} ${error.hint}`).toContain(named);
  });
});

test('stages are inserted, skipped, removed and made conditional', async () => {
  const flow = `stages:
    first: { uses: echo, before: parse }
    second: { uses: echo, after: explore, if: { explore.states: { max: 8 } } }
    third: { uses: echo, after: second, if: { explore.states: { min: 9 } } }
    fourth: { uses: echo, after: third, skip: true }`;
  expect(idsOf(await passing(withEcho(flow)))).toEqual(['first', 'parse', 'explore', 'second']);
  expect(idsOf(await passing(withEcho('stages: { explore: { remove: true } }')))).toEqual(['parse']);
});

test('all thresholds are reported, and a metric that was not measured fails', async () => {
  const outcome = await withEcho(`stages: { echo: { after: explore, with: { value: -1 } } }
require: { explore.states: 7, explore.codes: { max: 3 }, parse.signals: 3, echo.value: { max: 5 } }`);
  expect(outcome.status).toBe('fail');
  expect(codesOf(outcome).sort()).toEqual(['require.missing-metric', 'require.not-met', 'require.not-met']);
});

test('a repeat ends when its condition holds, and is a limit when it never does', async () => {
  const repeat = (max) =>
    withEcho(
      `stages: { echo: { after: explore, repeat: { until: { echo.value: { max: 2 } }, max: ${max}, vary: { echo.value: [9, 5, 2, 1] } } } }`,
    );
  expect((await passing(repeat(4))).metrics['echo.value']).toBe(2);
  expect((await repeat(2)).status).toBe('limit');
});

test('flows that extend each other, alias bombs and huge matrices are refused', async () => {
  expect(
    codesOf(await run('extends: ./other.yaml', SPEC, {}, { files: { 'other.yaml': 'extends: ./flow.yaml' } })),
  ).toEqual(['flow.cycle']);
  const levels = Array.from({ length: 12 }, (_, at) => `k${at + 1}: &k${at + 1} [${Array(9).fill(`*k${at}`)}]`);
  expect(codesOf(await withEcho(['k0: &k0 x', ...levels].join('\n')))).toEqual(['flow.too-big']);
  const values = JSON.stringify(Array.from({ length: 400 }, (_, at) => at + 1));
  expect(codesOf(await withEcho(`matrix: { explore.maxStates: ${values}, explore.edgesUpTo: ${values} }`))).toEqual([
    'flow.too-big',
  ]);
});

describe('plugins', () => {
  test('an exception names the plugin and the stage', async () => {
    const run_ = () => JSON.parse('{');
    const stage = defineStage({ name: 'boom', summary: '', needs: [], gives: [], options: z.object({}), run: run_ });
    const outcome = await run({ stages: { boom: null } }, SPEC, {}, { plugins: [pluginOf('faulty', stage)] });
    expect(outcome.status).toBe('fault');
    expect(errorsOf(outcome)[0].message).toMatch(/faulty.*boom/);
  });

  test('another API version is refused', async () => {
    expect(codesOf(await run('check', SPEC, {}, { plugins: [{ ...echo, apiVersion: 2 }] }))).toEqual([
      'plugin.api-version',
    ]);
  });

  test('a stage that changes a verified netlist voids the proof', async () => {
    const tamper = ({ netlist }) => ({ artifacts: { netlist: { ...netlist, gates: [] } } });
    const stage = defineStage({
      name: 'tamper',
      summary: '',
      needs: ['netlist'],
      gives: ['netlist'],
      options: z.object({}),
      run: tamper,
    });
    const flow = { extends: 'map', stages: { tamper: { after: 'emit' } } };
    expect(codesOf(await run(flow, SPEC, {}, { plugins: [pluginOf('tamper', stage)] }))).toEqual(['flow.unverified']);
  });

  test('a file name cannot lead out of the folder', async () => {
    const stage = defineStage({
      name: 'stray',
      summary: '',
      needs: [],
      gives: [],
      options: z.object({}),
      run: () => ({ files: { '../x': '' } }),
    });
    expect((await run({ stages: { stray: null } }, SPEC, {}, { plugins: [pluginOf('stray', stage)] })).status).toBe(
      'fault',
    );
  });
});

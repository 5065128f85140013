import { appendFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { codesOf, passing, run } from '../../../support/flows.js';
import { example, makeProject } from '../../../support/project.js';
import { smallLiberty } from '../../../support/small-kit.js';
import { BUFFER, ring } from '../../../support/tiny.js';

const SKY = 'sky130A/libs.ref/sky130_fd_sc_hd/lib/sky130_fd_sc_hd__';
const IHP = 'ihp-sg13g2/libs.ref/sg13g2_stdcell/lib/sg13g2_stdcell_';
/** The typical corner, then the slow and the fast one. */
const LAYOUTS = {
  sky130: ['tt_025C_1v80', 'ss_100C_1v60', 'ff_n40C_1v95'].map((corner) => `${SKY}${corner}.lib`),
  sg13g2: ['typ_1p20V_25C', 'slow_1p08V_125C', 'fast_1p32V_m40C'].map((corner) => `${IHP}${corner}.lib`),
  osu018: ['osu018/osu018_stdcells.lib'],
};

const kitOf = (technology, { root = 'kit', scale = 1, more = [] } = {}) =>
  Object.fromEntries(
    LAYOUTS[technology].map((path, at) => [
      `${root}/${path}`,
      smallLiberty({ slowness: scale * [1, 2, 0.5][at], more }),
    ]),
  );
const runOn = (use, files, spec = BUFFER) => run('asic', spec, { 'library.use': use, 'library.pdk': 'kit' }, { files });
const netlistOf = ({ files }) => JSON.parse(files['netlist.json']);

test.each(['sky130', 'sg13g2'])('%s is found with its slow and its fast corner', async (technology) => {
  const [{ rise, corners }] = netlistOf(await passing(runOn(technology, kitOf(technology)))).gates;
  expect(corners.slow.rise[0]).toBeGreaterThan(rise[0]);
  expect(corners.fast.rise[0]).toBeLessThan(rise[0]);
});

test('osu018 has one corner', async () => {
  expect(netlistOf(await passing(runOn('osu018', kitOf('osu018')))).corners).toBeUndefined();
});

test('a technology knows its tie cells and the cells to avoid', async () => {
  const more = [
    ['sky130_fd_sc_hd__probe_p_8', 0.5, 'A'],
    ['sky130_fd_sc_hd__conb_1', 3, '0'],
    ['other_tie', 1, '0'],
  ];
  const spec = ring('a+ b+ a- b-', { outputs: 'b c', more: '.initial state !a !b !c\n' });
  const { gates } = netlistOf(await passing(runOn('sky130', kitOf('sky130', { more }), spec)));
  expect(gates.flatMap(({ cell }) => cell ?? [])).toEqual(['buf1', 'sky130_fd_sc_hd__conb_1']);
});

test('cells beside a technology join every corner', async () => {
  const outputs = [
    { pin: 'G1', function: 'R1 & ~G2' },
    { pin: 'G2', function: 'R2 & ~G1' },
  ];
  const own = JSON.stringify({ cells: [{ name: 'ME', area: 9, delay: [9, 30], outputs }] });
  const files = { ...kitOf('sg13g2'), 'mutex.json': own };
  const arbiter = example('circuits/arbiter.g');
  expect(codesOf(await runOn('sg13g2', files, arbiter))).toEqual(['techmap.no-mutex']);
  expect(netlistOf(await passing(runOn(['sg13g2', 'mutex.json'], files, arbiter))).corners).toEqual(['slow', 'fast']);
});

test('a missing corner is refused, and so are two technologies', async () => {
  const files = Object.fromEntries(Object.entries(kitOf('sky130')).slice(0, 2));
  expect(codesOf(await runOn('sky130', files))).toEqual(['library.no-pdk']);
  expect(codesOf(await runOn(['sky130', 'osu018'], files))).toEqual(['library.invalid']);
});

test('the cache and the lock file notice another PDK_ROOT', () => {
  const kits = { ...kitOf('osu018', { root: 'old' }), ...kitOf('osu018', { root: 'new', scale: 3 }) };
  const project = makeProject({ 'a.g': BUFFER, ...kits });
  const runWith = (root, ...flags) => {
    project.env.PDK_ROOT = project.path(root);
    return project.rubato('run', 'asic', 'a.g', '--set', 'library.use=osu018', '--without', 'html', ...flags);
  };
  const delay = () => project.json('out/a/result.json').metrics['techmap.delay'];
  expect(runWith('old', '--lock').status).toBe(0);
  const before = delay();
  expect(runWith('old', '--frozen').status).toBe(0);
  expect(runWith('new').status).toBe(0);
  expect(delay()).toBeGreaterThan(2 * before);
  expect(runWith('new', '--frozen').status).toBe(1);
});

test('a change to one corner of the PDK is drift, and a bundle replays without the PDK', () => {
  const kits = makeProject({ ...kitOf('sg13g2'), ...kitOf('sg13g2', { root: 'other', scale: 3 }) });
  const project = makeProject({ 'a.g': BUFFER });
  const flags = ['asic', 'a.g', '--set', 'library.use=sg13g2', '--without', 'html'];
  project.env.PDK_ROOT = kits.path('kit');
  expect(project.rubato('run', ...flags, '--lock').status).toBe(0);
  expect(project.rubato('bundle', ...flags, '--archive', 'run.tgz').status).toBe(0);

  appendFileSync(kits.path(`kit/${LAYOUTS.sg13g2[1]}`), '/* patched */\n');
  const drifted = project.rubato('run', ...flags, '--frozen');
  expect(drifted.status).toBe(1);
  expect(drifted.output).toContain('the input sg13g2_stdcell_slow_1p08V_125C.lib has changed');

  rmSync(kits.path('kit'), { recursive: true });
  project.env.PDK_ROOT = kits.path('other');
  expect(project.rubato('replay', 'run.tgz', '--frozen', '--out', 'again').status).toBe(0);
  expect(project.json('again/a/netlist.json')).toEqual(project.json('out/a/netlist.json'));
});

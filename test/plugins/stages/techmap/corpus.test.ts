import { describe, expect, test } from 'vitest';
import { full } from '../../../support/cases.js';
import { corpus, corpusPath, corpusText, loadReferee } from '../../../support/corpus.js';
import { codingClassics, mappingClassics, REFEREE_LIMITS } from '../../../support/corpus-sets.js';
import { passing, runCorpus, sum } from '../../../support/flows.js';
import { compileTestbench, icarus } from '../../../support/icarus.js';
import { expectPinned } from '../../../support/pins.js';
import { findProgram } from '../../../support/programs.js';
import { makeProject } from '../../../support/project.js';

/** The referee counts in whole units, so it gets those that lie inside each range that was proven. */
function inWholeUnits(netlist) {
  const inside = ([lower, upper]) => [Math.ceil(lower), upper === null ? null : Math.floor(upper)];
  const gates = netlist.gates.map((gate) => ({ ...gate, rise: inside(gate.rise), fall: inside(gate.fall) }));
  return { ...netlist, gates };
}

/** Maps, has the referee judge the netlist, and reads its Verilog back. */
async function map(file, library = 'gc', set = {}) {
  const [referee, chosen] = [await loadReferee(), { 'techmap.library': library }];
  const outcome = await passing(runCorpus('map', file, { ...chosen, ...set }), file);
  const { files } = outcome;
  const verdict = referee.circuit(
    referee.readSpec(corpusText(file)),
    inWholeUnits(JSON.parse(files['netlist.json'])),
    REFEREE_LIMITS,
  );
  expect(verdict.failure, file).toBeUndefined();
  const back = { ...chosen, 'netlist.assumptions': 'netlist.json' };
  await passing(runCorpus('verify', file, back, { files, netlist: 'circuit.v' }), `${file}, read back`);
  return outcome;
}

describe.skipIf(!corpus)('the classics', () => {
  test.skipIf(!icarus)('map on gc with the pinned results, and pass their testbenches', async () => {
    const pinned = ['synthesis.literals', 'techmap.area', 'constraints.count'];
    const rows = [];
    for (const { file } of mappingClassics) {
      const { metrics, files } = await map(file);
      rows.push([file, ...pinned.map((key) => metrics[key])]);
      expect(compileTestbench(files)(), file).toMatch(/PASS/);
    }
    expect(mappingClassics).toHaveLength(82);
    await expectPinned('classics', ['file', ...pinned], rows);
  });

  test("take less area than petrify on Workcraft's library", async () => {
    const areas = [];
    for (const { file, petrify_area } of codingClassics) {
      const { metrics } = await map(file, corpusPath('libraries/workcraft.genlib'));
      if (petrify_area) areas.push([file, metrics['techmap.area']]);
    }
    await expectPinned('pins/workcraft-library', ['file', 'techmap.area'], areas);
    expect(sum(areas.map(([, area]) => area))).toBeLessThanOrEqual(sum(codingClassics.map((row) => row.petrify_area)));
  });

  test.skipIf(!findProgram('yosys'))('map on sg13g2, with the area that Yosys finds', async () => {
    const library = corpusPath('libraries/sg13g2_stdcell_typ_1p20V_25C.lib');
    for (const { file } of codingClassics) {
      const { metrics, files } = await map(file, library);
      const script = `read_liberty -lib ${library}; read_verilog circuit.v; hierarchy -check -auto-top; stat -liberty ${library}`;
      const { status, output } = makeProject(files).exec('yosys', '-p', script);
      expect(status, output.slice(-400)).toBe(0);
      expect(Number(/Chip area for .*: ([\d.]+)/.exec(output)?.[1] ?? 0), file).toBeCloseTo(metrics['techmap.area'], 1);
    }
  });

  test.each([4, 3, 2])('selopt is hazard-free at fan-in %i', async (fanIn) => {
    const { files } = await map('atacs/compiled/csp-selopt.g', 'gc', { 'decompose.fanIn': fanIn });
    const stacks = JSON.parse(files['netlist.json']).gates.flatMap(({ set, reset }) => (set ? [set, reset] : []));
    expect(Math.max(0, ...stacks.map((text) => text.split('&').length))).toBeLessThanOrEqual(fanIn);
  });
});

describe.skipIf(!corpus || !full)('large controllers', { timeout: 280_000 }, () => {
  test.each(['lpn/dean-cache-ctrl.lpn', 'csp/tag18.csp', 'csp/cnt7_synch.csp'])(
    '%s is mapped and verified',
    async (file) => {
      const { metrics } = await passing(runCorpus('map', `atacs/work/${file}`), file);
      expect(metrics['constraints.count']).toBe(0);
    },
  );
});

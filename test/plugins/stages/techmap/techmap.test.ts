import { describe, expect, test } from 'vitest';
import { randomDesign, randomNet, verifyDesign } from '../../../oracle/index.js';
import { fifo, muller } from '../../../support/families.js';
import { codesOf, diagnosticOf, passing, run, runOnNetlist } from '../../../support/flows.js';
import { compileTestbench, icarus } from '../../../support/icarus.js';
import { buildNetlist } from '../../../support/nets.js';
import { example } from '../../../support/project.js';
import { readSpec, writeSpec } from '../../../support/specs.js';

const READER = example('circuits/bus-reader.g');
const gatesOf = ({ files }) => JSON.parse(files['netlist.json']).gates;

/** The verdict of the brute-force search on netlist.json as it was written. */
function judge(text, { files }) {
  const [spec, { gates, environment = {} }] = [readSpec(text), JSON.parse(files['netlist.json'])];
  const bounds = ([lower, upper]) => [lower, upper ?? Infinity];
  const timed = gates.map(({ pins, ...gate }) => ({ ...gate, rise: bounds(gate.rise), fall: bounds(gate.fall) }));
  const assumed = Object.fromEntries(Object.entries(environment).map(([name, delay]) => [name, bounds(delay)]));
  return verifyDesign({ spec, netlist: buildNetlist(spec, timed, assumed) }, { maxStates: 50_000 }).status;
}

test.each([
  [{}],
  [{ 'techmap.library': 'gates' }],
  [{ 'techmap.library': 'gc2', 'techmap.objective': 'delay' }],
  [{ 'synthesis.style': 'standard-c' }],
  [{ 'synthesis.style': 'atomic', 'decompose.fanIn': 2 }],
  [{ 'decompose.method': 'resynthesis', 'decompose.fanIn': 2 }],
  [{ 'techmap.assumptions': 'freely' }],
  [{ 'engines.synthesiser': 'bdd' }],
])('the oracle accepts the bus reader mapped with %j', async (set) => {
  expect(judge(READER, await passing(run('map', READER, set)))).toBe('pass');
});

test('no random net is mapped to a netlist that the oracle fails', { timeout: 3_000_000 }, async () => {
  const first = Number(process.env.RUBATO_SEED ?? 1);
  let proven = 0;
  for (let seed = first; seed < first + Number(process.env.RUBATO_CASES ?? 30); seed++) {
    const text = writeSpec(seed % 2 ? randomNet(seed) : randomDesign(seed).design.spec);
    const library = seed % 3 ? 'gc' : 'gates';
    const effort = { 'csc.effort': 0.1, 'csc.maxSignals': 3, 'techmap.attempts': 10, 'constraints.maxRuns': 20 };
    const outcome = await run('map', text, { 'techmap.library': library, ...effort });
    expect.soft(outcome.status, `seed ${seed}: ${outcome.stack}`).not.toBe('fault');
    const verdict = outcome.status === 'pass' && judge(text, outcome);
    expect.soft(verdict, `seed ${seed}`).not.toBe('fail');
    if (verdict === 'pass') proven++;
  }
  if (process.env.RUBATO_FIGURES) console.log({ proven });
  expect(proven).toBeGreaterThan(8);
});

test('outputs that arbitrate get a mutex', async () => {
  const gates = gatesOf(await passing(run('map', example('circuits/arbiter.g'))));
  expect(gates.filter(({ mutex }) => mutex).map(({ output }) => output)).toEqual(['g1', 'g2']);
});

describe.each(['high', 'low'])('a reset that is active %s', (resetActive) => {
  const map = () => passing(run('map', muller(3), { 'techmap.reset': 'rst', 'techmap.resetActive': resetActive }));

  test('is a port of a netlist that verifies', async () => {
    const { files } = await map();
    expect(files['circuit.v']).toMatch(/input.*\brst\b/);
    await passing(runOnNetlist('verify', muller(3), { 'netlist.json': files['netlist.json'] }));
  });

  test.skipIf(!icarus)('starts the simulation, which fails if the reset never lets go', async () => {
    const { files } = await map();
    expect(compileTestbench(files)()).toMatch(/PASS/);
    const stuck = files['circuit.v'].replaceAll('(rst)', resetActive === 'high' ? "(1'b1)" : "(1'b0)");
    expect(compileTestbench({ ...files, 'circuit.v': stuck })()).toMatch(/FAIL/);
  });
});

test('an exclusive OR takes two inverters and one AND-OR cell', async () => {
  const cells = [
    ['inv', 16, '~A', [4, 6]],
    ['nand2', 24, '~(A & B)', [5, 7]],
    ['nor2', 24, '~(A | B)', [5, 7]],
    ['ao22', 48, 'A & B | C & D', [8, 10]],
  ].map(([name, area, text, delay]) => ({ name, area, function: text, delay }));
  const ring = 'c+ b+ x+ b- c- b+/1 x- b-/1'.split(' ');
  const arcs = ring.map((edge, at) => `${edge} ${ring[(at + 1) % 8]} #@ ${at % 2 ? '[100,200]' : '[1,50]'}`);
  const spec = `.inputs c x\n.outputs b\n.graph\n${arcs.join('\n')}\n.marking {<b-/1,c+>}\n`;
  const files = { 'cells.json': JSON.stringify({ cells }) };
  const { metrics } = await passing(
    run('map', spec, { 'techmap.library': 'cells.json', 'synthesis.style': 'atomic' }, { files }),
  );
  expect(metrics).toMatchObject({ 'techmap.area': 80, 'techmap.minDelay': 8, 'techmap.delay': 16 });
});

test('a library that cannot build the circuit is a failure', async () => {
  const files = { 'cells.yaml': 'cells: [{ name: INV, area: 1, function: "~A", delay: [1, 2] }]' };
  const outcome = await run('map', READER, { 'techmap.library': 'cells.yaml' }, { files });
  expect([outcome.status, codesOf(outcome)]).toEqual(['fail', ['techmap.no-cover']]);
  expect(diagnosticOf(outcome, 'library.lacks')).toBeDefined();
});

test('a circuit that no stage verified does not pass', async () => {
  const flow = { extends: 'map', stages: { verify: { skip: true }, constraints: { skip: true } } };
  expect(codesOf(await run(flow, READER))).toEqual(['flow.unverified']);
});

test('a FIFO that depends on its timing is padded to it', async () => {
  const padded = await passing(run('map', fifo(1), { 'techmap.strategies': ['covers'] }));
  expect(diagnosticOf(padded, 'techmap.repaired').message).toContain('padding');
  // With its buffers made instant, the same netlist fails.
  const netlist = JSON.parse(padded.files['netlist.json']);
  const isPadding = ({ cell }) => /^(BUF|DLY)/.test(cell);
  expect(netlist.gates.filter(isPadding)).not.toEqual([]);
  const gates = netlist.gates.map((gate) =>
    isPadding(gate) ? { output: gate.output, function: gate.function, rise: [0, 0], fall: [0, 0] } : gate,
  );
  const check = (data) => runOnNetlist('verify', fifo(1), { 'netlist.json': JSON.stringify(data) });
  expect([(await check(netlist)).status, (await check({ ...netlist, gates })).status]).toEqual(['pass', 'fail']);
});

describe.skipIf(!icarus)('the testbench', () => {
  test('passes under random delays, and catches a broken netlist', async () => {
    const { files } = await passing(run('map', READER));
    const simulate = compileTestbench(files);
    for (const seed of [1, 2, 3]) expect(simulate(seed)).toMatch(/PASS/);
    const broken = files['circuit.v'].replace(/\(read\)/, '(ready)');
    expect(broken).not.toBe(files['circuit.v']);
    expect(compileTestbench({ ...files, 'circuit.v': broken })()).toMatch(/FAIL/);
  });
});

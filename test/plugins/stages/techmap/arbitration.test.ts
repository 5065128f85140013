import { describe, expect, test } from 'vitest';
import { verifyDesign } from '../../../oracle/index.js';
import { codesOf, diagnosticOf, passing, run, runOnNetlist } from '../../../support/flows.js';
import { compileTestbench, icarus } from '../../../support/icarus.js';
import { buildNetlist } from '../../../support/nets.js';
import { example } from '../../../support/project.js';
import { readSpec } from '../../../support/specs.js';
import { gate, stg, verifyGates } from '../../../support/tiny.js';

/** Clients that share one token, which comes back with the fall of the grant, or if `early`, of the request. */
function arbiter(count, early = false) {
  const each = (text) => Array.from({ length: count }, (_, at) => text.replaceAll('#', at + 1));
  const arcs = each(`r#+ g#+; g#+ r#-; r#- g#-; g#- r#+; token g#+; ${early ? 'r' : 'g'}#- token`).join('; ');
  const signals = { inputs: each('r#').join(' '), outputs: each('g#').join(' ') };
  return stg(arcs, `token ${each('<g#-,r#+>').join(' ')}`, signals);
}

const WAIT = example('circuits/wait.g');
const WAIT0 = WAIT.replace(/level([+-])/g, (_, edge) => (edge === '+' ? 'level-' : 'level+'));
const LEVEL = 'level+ high; high level- seen+; level- level+; seen+ high';
/** The control is a function of two inputs. */
const JOINED = stg(
  `a+ seen+; b+ seen+; seen+ a-; a- b-; b- seen-; seen- a+; a+ b+; ${LEVEL}`,
  '<seen-,a+> <level-,level+>',
  { inputs: 'a b level', outputs: 'seen' },
);
/** The input pulses twice, and only the second pulse waits for the level, so a state signal is needed. */
const CODED = stg(
  `a+ b+; b+ a-; a- b-; b- a+/1; a+/1 seen+; seen+ a-/1; a-/1 seen-; seen- a+; ${LEVEL}`,
  '<seen-,a+> <level-,level+>',
  { inputs: 'a level', outputs: 'b seen' },
);
/** The first request is two inputs together. */
const TWO_REQUESTS = stg(
  'a+ g1+; b+ g1+; g1+ a- b-; a- g1-; b- g1-; g1- a+ b+ token; r+ g2+; g2+ r-; r- g2-; g2- r+ token; token g1+ g2+',
  'token <g1-,a+> <g1-,b+> <g2-,r+>',
  { inputs: 'a b r', outputs: 'g1 g2' },
);
const BESIDE = arbiter(2)
  .replace('.inputs', '.inputs arm level')
  .replace('.outputs', '.outputs seen')
  .replace('.marking {', `arm+ seen+; seen+ arm-; arm- seen-; seen- arm+; ${LEVEL}; .marking {`.replaceAll('; ', '\n'))
  .replace('{', '{<seen-,arm+> <level-,level+> ');

const gatesOf = ({ files }) => JSON.parse(files['netlist.json']).gates;
const arbitersOf = (outcome) =>
  [...new Set(gatesOf(outcome).flatMap(({ cell, mutex, wait }) => (mutex || wait ? cell : [])))].sort();

/** The verdict of the brute-force search, with every delay unbounded. */
function judge(text, gates) {
  const spec = readSpec(text);
  const untimed = gates.map(({ pins, rise, fall, ...rest }) => rest);
  return verifyDesign({ spec, netlist: buildNetlist(spec, untimed) }, { maxStates: 50_000 }).status;
}

const withCells = (flow, spec, ...cells) =>
  run(flow, spec, { 'library.use': 'c.yaml' }, { files: { 'c.yaml': `{ extends: gates, cells: [${cells}] }` } });
const mutexCell = (first, second) =>
  `{ name: OWN, area: 9, delay: [2, 5], outputs: [{ pin: X, function: "${first}" }, { pin: Y, function: "${second}" }] }`;
const latchCell = (name, more = '') => `{ name: ${name}, area: 9, delay: [2, 5], function: "(A | Y) & B", ${more} }`;

test.each([
  ['an early mutex', arbiter(2, true), ['ME2E'], 1, undefined],
  ['three clients', arbiter(3), ['ME2'], 3, undefined],
  ['three early clients', arbiter(3, true), ['ME2E'], 3, undefined],
  ['a wait for a high level', WAIT, ['WAITH'], undefined, 1],
  ['a wait for a low level', WAIT0, ['WAITL'], undefined, 1],
  ['a control of two inputs', JOINED, ['WAITH'], undefined, 1],
  ['a request of two inputs', TWO_REQUESTS, ['ME2'], 1, undefined],
  ['a wait with state coding', CODED, ['WAITH'], undefined, 1],
  ['a mutex beside a wait', BESIDE, ['ME2', 'WAITH'], 1, 1],
])('%s: right for any delays, and wrong with plain gates', async (_, spec, cells, mutexes, waits) => {
  const outcome = await passing(run('map', spec, { 'techmap.model': 'speed-independent' }));
  const { 'techmap.mutexes': mutexCount, 'techmap.waits': waitCount } = outcome.metrics;
  expect([arbitersOf(outcome), mutexCount, waitCount]).toEqual([cells, mutexes, waits]);
  expect(diagnosticOf(outcome, 'techmap.free-choice')).toBeUndefined();
  const plain = gatesOf(outcome).map(({ mutex, wait, cell, pins, ...rest }) => rest);
  expect([judge(spec, gatesOf(outcome)), judge(spec, plain)]).toEqual(['pass', 'fail']);
  expect(codesOf(await verifyGates(spec, plain))).toContain('verify.hazard');
});

test('a wait in a controller that needs a state signal', async () => {
  const outcome = await passing(run('asic', CODED));
  expect([arbitersOf(outcome), outcome.metrics['csc.signals'] > 0]).toEqual([['WAITH'], true]);
});

describe("a library's own cells", () => {
  test('an early mutex gets interlocks where the grants may not overlap', async () => {
    const early = mutexCell('A & (X | ~Y | ~B)', 'B & (Y | ~X | ~A)');
    const outcome = await passing(withCells('asic', arbiter(2), early));
    expect([arbitersOf(outcome), outcome.metrics['techmap.cells']]).toEqual([['OWN'], 5]);
  });

  test('a late mutex serves the early protocol', async () => {
    const outcome = await passing(withCells('map', arbiter(2, true), mutexCell('A & ~Y', 'B & ~X')));
    expect([arbitersOf(outcome), outcome.metrics['techmap.cells']]).toEqual([['OWN'], 1]);
  });

  test.each([
    ['SYNC', 'kind: wait'],
    ['my_wait_x2', ''],
  ])('%s is a WAIT, with its pins found by its function', async (name, kind) => {
    const [{ cell, pins }] = gatesOf(await passing(withCells('asic', WAIT, latchCell(name, kind))));
    expect([cell, pins]).toEqual([name, { Y: 'seen', A: 'level', B: 'arm' }]);
  });

  test('an asymmetric C-element is no WAIT, nor is a WAIT for the other level', async () => {
    expect(codesOf(await withCells('asic', WAIT, latchCell('AC2')))).toEqual(['techmap.no-wait']);
    expect(codesOf(await withCells('asic', WAIT0, latchCell('WAIT')))).toEqual(['techmap.no-wait']);
    expect(arbitersOf(await passing(withCells('map', WAIT0, latchCell('WAIT'))))).toEqual(['WAIT0']);
  });
});

test('an input that the output would have disabled gets no WAIT', async () => {
  const race = stg('a+ p; p b+ a-/1; b+ a-; a- b-; b- q; a-/1 q; q a+', 'q');
  expect(codesOf(await run('map', race))).toEqual(['explore.not-persistent']);
});

describe('a netlist with a WAIT', () => {
  const verifying = (body) =>
    runOnNetlist('verify', WAIT, { 'n.v': `module m (input arm, input level, output seen); ${body} endmodule` });

  test('bears a pulse on its sensed pin, and nowhere else', async () => {
    await passing(verifying('WAIT w (.ctrl(arm), .sig(level), .san(seen));'));
    expect(codesOf(await verifying('WAIT w (.ctrl(level), .sig(arm), .san(seen));'))).toContain('verify.hazard');
    const inverted = 'wire n; INV i (.I(level), .ON(n)); WAIT0 w (.ctrl(arm), .sig(n), .san(seen));';
    expect(codesOf(await verifying(inverted))).toContain('verify.hazard');
  });

  test.each([
    ['arm & level', {}],
    ['arm & level | seen & (arm | level)', { cell: 'C2' }],
  ])('%s cannot claim to be one', async (text, more) => {
    const outcome = await verifyGates(WAIT, [gate('seen', text, [1, 2], { wait: true, ...more })]);
    expect(codesOf(outcome)).toEqual(['netlist.cell']);
  });

  test.each(['netlist.json', 'circuit.v'])('is read back from %s', async (file) => {
    const { files } = await passing(run('map', WAIT0));
    await passing(runOnNetlist('verify', WAIT0, { [file]: files[file] }));
  });

  test.skipIf(!icarus)('passes its testbench, unless the pulses reach its control', async () => {
    const { files } = await passing(run('map', WAIT));
    expect(compileTestbench(files)()).toMatch(/^PASS/);
    const miswired = files['circuit.v'].replace('.CTRL(arm)', '.CTRL(arm & (level | seen))');
    expect(compileTestbench({ ...files, 'circuit.v': miswired })()).toMatch(/FAIL: hazard/);
  });
});

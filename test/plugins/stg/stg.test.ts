import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { exploreNet, randomNet } from '../../oracle/index.js';
import { cases } from '../../support/cases.js';
import { diagnosticOf, errorsOf, passing, run } from '../../support/flows.js';
import { example } from '../../support/project.js';
import { readSpec, writeSpec } from '../../support/specs.js';

const READER = example('circuits/bus-reader.g');
const HANDSHAKE = 'r+ k+\nk+ r-\nr- k-\nk- r+';
const buffer = (head = '') => `.inputs r\n.outputs k\n${head}\n.graph\n${HANDSHAKE}\n\n.marking {<k-,r+>}\n.end\n`;
const rulesOf = ({ files }) => files['circuit.prs'].split('\n').filter((line) => line.startsWith('['));

describe('a file as people save it gives the same circuit', () => {
  test.each([
    ['a byte-order mark', `\ufeff${READER}`],
    ['UTF-16', Buffer.from(`\ufeff${READER}`, 'utf16le')],
    ['Latin-1 in a comment', Buffer.from(`# caf\xe9\n${READER}`, 'latin1')],
    ['CRLF', READER.replaceAll('\n', '\r\n')],
    ['CR', READER.replaceAll('\n', '\r')],
    ['tabs and blank lines', READER.replaceAll(' ', '\t').replaceAll('\n', '\n\n')],
    ['no .end and no final newline', READER.replace('\n.end\n', '')],
    ['keywords in capitals', READER.replace(/^\.\w+/gm, (word) => word.toUpperCase())],
    ['a marking without spaces', READER.replace(/\{.*\}/, (text) => text.replaceAll(' ', ''))],
    ['a marking over several lines', READER.replace(/\{.*\}/, (text) => text.replaceAll(' ', '\n'))],
    ['repeated declarations', READER.replace('.inputs read ready', '.inputs read\n.inputs ready')],
    ['gzip', gzipSync(READER)],
  ])('%s', async (_, text) => {
    expect(rulesOf(await passing(run('synth', text)))).toEqual(rulesOf(await run('synth', READER)));
  });
});

test('random nets behave the same after writing and reading', () => {
  for (let seed = 1; seed <= cases(150); seed++) {
    const net = randomNet(seed);
    const text = writeSpec(net);
    const [before, after] = [net, readSpec(text)].map((each) => exploreNet(each, { maxStates: 5000 }));
    expect([after.states.length, after.edges.length], text).toEqual([before.states.length, before.edges.length]);
    expect(writeSpec(readSpec(text))).toBe(writeSpec(readSpec(writeSpec(readSpec(text)))));
  }
});

test('numbered occurrences of an edge stay apart', async () => {
  const spec =
    '.inputs r\n.outputs k\n.graph\nr+ k+\nk+ r-\nr- k-\nk- r+/1\nr+/1 k+/1\nk+/1 r-/1\nr-/1 k-/1\nk-/1 r+\n.marking {<k-/1,r+>}\n';
  const outcome = await passing(run('synth', spec));
  expect(outcome.metrics).toMatchObject({ 'explore.states': 8, 'csc.signals': 0 });
  expect(rulesOf(outcome)).toEqual(rulesOf(await run('synth', buffer())));
});

test('an empty specification parses, and has nothing to synthesise', async () => {
  expect(diagnosticOf(await run('synth', '.graph\n.marking {}\n.end\n'), 'synthesis.nothing')).toBeDefined();
});

test('a capacity survives writing', async () => {
  const spec = '.inputs r\n.outputs k\n.graph\nr+ k+\nk+ r-\nr- k-\nk- p\np r+\n.capacity p=3\n.marking {p}\n';
  expect((await passing(run('synth', spec))).files['spec.g']).toMatch(/\.capacity .*p=3/);
});

test('an isolated place is named with its line', async () => {
  const warning = diagnosticOf(await passing(run('synth', buffer().replace('{', '{lonely '))), 'stg.isolated-place');
  expect(warning).toMatchObject({ line: 10, message: expect.stringContaining('lonely') });
});

test('an output that never moves is a constant, of a stated value or with a warning', async () => {
  const { files } = await passing(run('map', buffer('.outputs on\n.initial state !r !k on')));
  expect(JSON.parse(files['netlist.json']).gates).toContainEqual(
    expect.objectContaining({ output: 'on', function: '1' }),
  );
  expect(diagnosticOf(await run('synth', buffer('.outputs on')), 'parse.unknown-initial-value').message).toContain(
    'on',
  );
});

test('an unused input stays a port, with a note', async () => {
  const outcome = await passing(run('map', buffer('.inputs spare')));
  expect(outcome.files['circuit.v']).toMatch(/input.*spare/);
  expect(diagnosticOf(outcome, 'emit.unused-input').message).toContain('spare');
});

test('a missing marking is found from the initial values, or asked for', async () => {
  const bare = `.inputs r\n.outputs k\n.graph\n${HANDSHAKE}\n`;
  const found = await passing(run('synth', `.initial state r !k\n${bare}`));
  expect(found.files['spec.g']).toMatch(/\.marking \{ ?<r\+,k\+> ?\}/);
  const outcome = await run('check', '.inputs r\n.graph\np r+\nr+ q\n');
  expect(errorsOf(outcome)).toMatchObject([{ code: 'stg.no-marking' }]);
});

test("petrify's state graphs are read", async () => {
  const spec = '.inputs r\n.outputs k\n.state graph\ns0 r+ s1\ns1 k+ s2\ns2 r- s3\ns3 k- s0\n.marking {s0}\n.end\n';
  expect(rulesOf(await passing(run('synth', spec)))).toEqual(rulesOf(await run('synth', buffer())));
});

test.each([
  ['r+ k+ #@ [5,2]', 'stg.bad-delay'],
  ['r+ k+ #@ [1,1e99]', 'stg.bad-delay'],
  ['r+ z+', 'stg.undeclared'],
  ['p q', 'stg.bad-arc'],
])('%s is refused with its line', async (line, code) => {
  const [error] = errorsOf(await run('check', buffer().replace('r+ k+', line)));
  expect(error).toMatchObject({ code, file: 'spec.g', line: 5, excerpt: line });
});

import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { exploreNet, randomNet } from '../../../oracle/index.js';
import { cases } from '../../../support/cases.js';
import { diagnosticOf, errorsOf, passing, run } from '../../../support/flows.js';
import { example } from '../../../support/project.js';
import { readSpec, writeSpec } from '../../../support/specs.js';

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

describe('no word or comment changes the net in silence', () => {
  const withLine = (line, head) => buffer(head).replace('r+ k+', line);

  test.each([
    ['an arc of weight 1', withLine('r+ p(1)\np k+(1)')],
    ['.silent', withLine('r+ step\nstep k+', '.silent step')],
    ['a line that is commented out', withLine('r+ k+ # slow\n# r+ k- #@ [1,2]')],
  ])('%s is read', async (_, text) => {
    const outcome = await passing(run('synth', text));
    expect(rulesOf(outcome)).toEqual(rulesOf(await run('synth', buffer())));
    expect(outcome.diagnostics.filter(({ severity }) => severity === 'warning')).toEqual([]);
  });

  test.each([
    [withLine('r+ k+(2)'), 'stg.unsupported', 5],
    [withLine('r+ r*\nr* k+'), 'stg.unsupported', 5],
    [withLine('r+ r^1/2\nr^1/2 k+'), 'stg.unsupported', 5],
    [withLine('r+ k+ // before k-'), 'stg.bad-name', 5],
    [withLine('r+ k+ ; before k-'), 'stg.bad-name', 5],
    [withLine('r+ k+ (r)'), 'stg.bad-name', 5],
    [buffer('.dummy r~'), 'stg.redeclared', 3],
    [buffer('.state graph'), 'stg.syntax', 3],
    [buffer('#@.boolean_assignments {\n#@ <k+=[r:=TRUE]> }'), 'stg.unsupported', 3],
    [buffer().replace('}', '} not <r+,k+>'), 'stg.syntax', 10],
    ['.inputs r\n.state graph\ns r+ t #@ [1,2]\ns r+ t #@ [3,4]\nt r- s\n.marking {s}', 'stg.bad-arc', 4],
  ])('%# is refused', async (text, code, line) => {
    expect(errorsOf(await run('check', text))).toMatchObject([{ code, line }]);
  });

  test.each([
    [withLine('r+ k+ 5'), 'stg.doubtful-place', 5],
    [withLine('r+ k+1\nk+1 k+'), 'stg.doubtful-place', 5],
    [withLine('r+ k\u2013\nk\u2013 k+'), 'stg.doubtful-place', 5],
    [withLine('r+ k+ # quick #@ [1,2]'), 'stg.ignored', 5],
    [buffer('#@ init_state [00]'), 'stg.ignored', 3],
    [buffer('.outputs k #@ [1,2]'), 'stg.ignored', 3],
  ])('%# earns a warning', async (text, code, line) => {
    expect(diagnosticOf(await run('check', text), code)).toMatchObject({ severity: 'warning', line });
  });
});

test('a toggle without its ~ has one name in the specification and in the netlist that are written', async () => {
  const spec = '.inputs r\n.outputs k\n.graph\nr k\nk r~\n.marking {<k,r>}\n';
  const { files } = await passing(run('map', spec, { 'parse.inputDelay': [5, 9] }));
  const assumed = Object.keys(JSON.parse(files['netlist.json']).environment);
  expect(assumed).toHaveLength(1);
  expect(readSpec(files['spec.g']).transitions.map(({ name }) => name)).toContain(assumed[0]);
});

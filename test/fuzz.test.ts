import { expect, test } from 'vitest';
import { dice } from './oracle/dice.js';
import { cases } from './support/cases.js';
import { stari } from './support/families.js';
import { errorsOf, run, runOnNetlist } from './support/flows.js';
import { annotated, sdfCell, sdfOf, spefOf } from './support/layout.js';
import { example } from './support/project.js';

const CASES = cases(150, 1 / 8);
const READER = example('circuits/bus-reader.g');
const ODD = [
  '',
  '\0',
  '\n',
  '"',
  '\\',
  '(',
  ')',
  '[',
  ']',
  '{',
  '}',
  '/*',
  '-1',
  '1e999',
  '99999999999',
  '0',
  'inf',
  '__proto__',
  '*',
  '&a',
  ';',
  '\u{1f600}',
];

function mutate(text, roll) {
  let words = text.match(/\w+|\s+|./gs);
  for (let edits = roll.between(1, 3); edits > 0; edits--) {
    const [at, length] = [roll.below(words.length), roll.between(1, 12)];
    words = roll.pick([
      () => words.toSpliced(at, 1),
      () => words.toSpliced(at, length),
      () => words.toSpliced(at, 1, roll.pick(ODD)),
      () => words.toSpliced(at, 0, roll.pick(ODD).repeat(roll.pick([1, 1, 1, 5000]))),
      () => words.toSpliced(at, 1, roll.pick(words)),
      () => words.toSpliced(at, 1, roll.pick(words)),
      () => words.toSpliced(roll.below(words.length), 0, ...words.slice(at, at + length)),
      () => words.slice(0, at + 1),
    ])();
  }
  return words.join('');
}

const small = { 'explore.maxStates': 2000 };
const asSpec = (name, text) => run('check', text, small, { name });
const asLibrary = (name, text) =>
  run({ stages: { library: { with: { use: name } } } }, '', {}, { files: { [name]: text } });
const asNetlist = (name, text) => runOnNetlist('verify', READER, { [name]: text }, { 'verify.maxStates': 500 });
const asAnnotation = (name, text) =>
  annotated({ [name]: text }, 'BUF u (.A(a), .Y(n)); BUF v (.A(n), .Y(b));', { 'verify.measure': [] });
const asFlow = (_, text) => run(`${text}\n`, example('circuits/c-element.g'));

const { files } = await run({ extends: 'map', stages: { export: { after: 'parse' } } }, READER);
const BALSA = `type Pair is record low, high : 2 bits end
procedure p (input i : Pair; output o : 2 bits; sync s) is
  variable x : Pair
  channel c : 2 bits
begin
  loop i -> x; if x.low > 1 then c <- (x.low + x.high as 2 bits) || c -> o else sync s end end
end`;
const HIERARCHY = `module gate (input [1:0] w, output y); assign #(1) y = w[0] & ~w[1]; endmodule
module top (read, ready, select, latch, done); input read, ready; output select, latch, done;
  gate g (.w({ready, read}), .y(select)); and (latch, read, ready); BUF \\b.0 (done, latch);
  // signal values at the initial state:
  // !read !ready !select
endmodule`;

const SPEF = spefOf(
  '*D_NET *1 0.3 *CONN *I u:Y O *CAP 1 *1:1 0.1 2 *1:1 b:1 0.1:0.2:0.3 *RES 1 u:Y *1:1 9 *END\n*R_NET b 1e-2 *END',
  '*DIVIDER / *BUS_DELIMITER [ ] *C_UNIT 1 FF *NAME_MAP *1 n',
);
const SDF = sdfOf(
  sdfCell('top', '', '(INTERCONNECT u/Y v/A (1:2:3)) (INTERCONNECT v/Y b (1) (2))') +
    sdfCell('BUF', 'u', '(COND A == 1 (IOPATH (posedge A) Y (4::5) ())) (IOPATH A Y (3))'),
);

test.each([
  ['a.g', READER, asSpec],
  ['a.lpn', stari(1), asSpec],
  ['a.sg', '.inputs r\n.outputs k\n.state graph\ns0 r+ s1\ns1 k+ s2\ns2 r- s3\ns3 k- s0\n.marking {s0}\n', asSpec],
  ['a.csp', example('programs/join.csp'), asSpec],
  ['a.hse', example('programs/join.hse'), asSpec],
  ['a.er', example('programs/join.er'), asSpec],
  ['a.pnml', files['spec.pnml'], asSpec],
  ['a.balsa', BALSA, asSpec],
  ['a.yaml', example('library-file/cells.yaml'), asLibrary],
  ['a.genlib', example('library-file/cells.genlib'), asLibrary],
  ['a.lib', example('library-file/cells.lib'), asLibrary],
  ['a.v', files['circuit.v'], asNetlist],
  ['a.spef', SPEF, asAnnotation],
  ['a.sdf', SDF, asAnnotation],
  ['b.v', HIERARCHY, asNetlist],
  ['a.json', files['netlist.json'], asNetlist],
  ['a.prs', files['circuit.prs'], asNetlist],
  [
    'a.acc',
    'read = 0 = [0,inf] input\nready = 0 = [0,inf] input\nselect = 0 = [1,2] read & ~ready\nlatch = 0 = [1,2] ready\ndone = 0 = [1,2] latch\n',
    asNetlist,
  ],
  [
    'flow.yaml',
    'extends: check\nstages:\n  explore: { with: { timing: untimed }, if: { parse.signals: { max: 9 } } }\nrequire: { explore.states: 8 }\n',
    asFlow,
  ],
])('mutations of %s give a result or a located error', { timeout: 500 * CASES }, async (name, text, read) => {
  expect((await read(name, text)).status).toMatch(/pass|fail/);
  const roll = dice(Number(process.env.RUBATO_SEED ?? 1));
  for (let count = 0; count < CASES; count++) {
    const mutant = mutate(text, roll);
    const outcome = await read(name, mutant);
    const [error] = errorsOf(outcome);
    const shown = `${outcome.stack ?? JSON.stringify(error)}\n${mutant.replace(/(.{1,11}?)\1{99,}/gs, '$1...').slice(0, 2000)}`;
    expect.soft(outcome.status, shown).not.toBe('fault');
    if (outcome.status === 'error') expect.soft(error.file, shown).toBeDefined();
  }
});

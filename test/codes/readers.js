// The codes of the readers of specifications, netlists and libraries.
import { gzipSync } from 'node:zlib';
import { run, runOnNetlist } from '../support/flows.js';
import { annotated, sdfCell, sdfOf, spefOf } from '../support/layout.js';
import { example } from '../support/project.js';
import { BUFFER, check, gate, stg, TIMED_BUFFER, verifyGates } from '../support/tiny.js';

const edited = (before, after) => check(BUFFER.replace(before, after));

const balsa = (body, files) =>
  check(
    `procedure p (input i : 2 bits; output o : 2 bits) is\nvariable x : 2 bits\nbegin loop\n${body}\nend end\n`,
    'p.balsa',
    files,
  );
const COPY = 'i -> x; o <- x';

const PROGRAM = `module m;\ninput r;\noutput k;
process p; *[ [r+]; k+; [r-]; k- ] endprocess
process e; *[ r+; [k+]; r-; [k-] ] endprocess\nendmodule\n`;
const program = (before, after) => check(PROGRAM.replace(before, after), 'm.csp');

const rules = (before, after) => check(example('programs/join.er').replace(before, after), 'm.er');

const NET = `<pnml><net id="n">
<place id="p"><initialMarking><text>1</text></initialMarking></place>
<transition id="t"></transition>
<arc id="in" source="p" target="t"/>
<arc id="out" source="t" target="p"></arc>
</net></pnml>`;
const pnml = (before, after) => check(NET.replace(before, after), 'n.pnml');

const verilog = (body, set = {}, head = '') =>
  runOnNetlist('verify', BUFFER, { 'n.v': `${head}module top (a, b);\ninput a; output b;\n${body}\nendmodule\n` }, set);
const spef = (nets) => annotated({ 'n.spef': spefOf(nets) });
const sdf = (cells) => annotated({ 'n.sdf': sdfOf(cells) });
const WIRE = 'assign #1 b = a;';

const library = (name, text, set = {}) =>
  run({ stages: { library: null } }, '', { 'library.use': name, ...set }, { files: { [name]: text } });
const INVERTER =
  'cell (INV) { area : 1; pin (A) { direction : input; } pin (Y) { direction : output; function : "!A"; } }';
const liberty = (group) =>
  library(
    'cells.lib',
    `library (l) {\ncell (X) { area : 1;\n${group}\npin (A) { direction : input; }\npin (Y) { direction : output; function : "S"; } }\n${INVERTER} }`,
  );

export const readerCases = {
  'balsa.compiled': ['info', () => balsa(COPY)],
  'balsa.invalid': ['error', () => balsa(COPY, { 'p.delays.yaml': 'format: 1\nlatch: slow' }), 'p.delays.yaml:2:8'],
  'balsa.misuse': ['error', () => balsa('i -> x; i <- x'), 'p.balsa:4:9'],
  'balsa.syntax': ['error', () => balsa('i -> x; o <- )'), 'p.balsa:4:14'],
  'balsa.too-big': ['error', () => balsa('i -> x; o <- (x as 99999999 bits)'), 'p.balsa:4:20'],
  'balsa.type': ['error', () => balsa('i -> x; o <- 9'), 'p.balsa:4:14'],
  'balsa.undeclared': ['error', () => balsa('i -> x; o <- y'), 'p.balsa:4:14'],
  'balsa.unsupported': ['error', () => balsa('i -> x; halt'), 'p.balsa:4:9'],

  'event-rules.ignored': ['warning', () => rules('0 1 5', '0 a 5'), 'm.er:9:11'],
  'event-rules.syntax': ['error', () => rules('0 1 5', '0 one 5'), 'm.er:9:11'],
  'event-rules.undeclared': ['error', () => rules('b+/1 c+/1', 'b+/1 d+/1'), 'm.er:10:6'],

  'file.binary': ['error', () => edited('a- b-', 'a-\0'), 'spec.g:6:3'],
  'file.not-found': ['error', () => verifyGates(BUFFER, [gate('b', 'a')], { 'verify.modules': ['absent.g'] })],
  'file.unknown-format': ['error', () => check(BUFFER, 'spec.doc'), 'spec.doc'],
  'file.unreadable': ['error', () => check(gzipSync(BUFFER).subarray(0, 20), 'spec.g.gz'), 'spec.g.gz'],

  'handshake.doubtful': ['warning', () => program('k+;', 'k; k+;'), 'm.csp:4:21'],
  'handshake.invalid': ['error', () => program('output k', 'output k = {<5,2>}'), 'm.csp:3:14'],
  'handshake.never-fires': [
    'warning',
    () => program(/output k;(.*)\[k-\]/s, 'output k; input z;$1[k- | z+]'),
    'm.csp:5:35',
  ],
  'handshake.syntax': ['error', () => program('[r-];', '[r-;'), 'm.csp:4:28'],
  'handshake.too-big': ['error', () => program('process p;', 'm again(r => r, k => k);\nprocess p;'), 'm.csp:4:3'],
  'handshake.undeclared': ['error', () => program('k+;', 'q+;'), 'm.csp:4:21'],

  'library.delays': ['info', () => library('cells.yaml', 'extends: gc\ncells: [{ name: X, area: 1, function: "~A" }]')],
  'library.incomplete': ['warning', () => liberty('statetable ("A", "S") { table : "H : - : H"; }'), 'cells.lib:3:1'],
  'library.invalid': [
    'error',
    () => library('cells.yaml', 'cells:\n  - { name: X, area: -1, function: A }'),
    'cells.yaml:2:22',
  ],
  'library.lacks': ['warning', () => library('cells.genlib', 'GATE inv 1 Y=!A; PIN * INV 1 9 1 0 1 0')],
  'library.no-pdk': ['error', () => run('map', BUFFER, { 'library.use': 'sky130', 'library.pdk': 'absent' })],
  'library.not-found': ['error', () => run('map', BUFFER, { 'library.use': 'absent' })],
  'library.omitted': ['info', () => liberty('ff (S, N) { clocked_on : "A"; next_state : "A"; }')],
  'library.syntax': ['error', () => library('cells.genlib', '# One cell.\nGATE inv large Y=!A;'), 'cells.genlib:2:10'],
  'library.too-big': ['error', () => library('cells.yaml', '['.repeat(300)), 'cells.yaml'],
  'library.unused-pattern': ['warning', () => run('map', BUFFER, { 'library.dontUse': ['ABSENT*'] })],

  'netlist.alias': ['info', () => verilog('wire n;\nassign n = a;\nassign #1 b = n;'), 'n.v:4:1'],
  'netlist.cell': ['error', () => verifyGates(BUFFER, [gate('b', 'a', [1, 2], { cell: 'INV' })]), 'n.json:5:4'],
  'netlist.annotated': ['info', () => spef('*D_NET a 1 *END *D_NET b 1 *END'), 'n.spef'],
  'netlist.annotation': ['error', () => sdf(sdfCell('BUF', 'absent', '(IOPATH A Y (1))')), 'n.sdf:2:1'],
  'sdf.ignored': ['warning', () => sdf(sdfCell('BUF', 'u', '(IOPATH A Y (1))\n(PATHPULSE A Y (1))')), 'n.sdf:3:1'],
  'sdf.syntax': ['error', () => sdf(sdfCell('BUF', 'u', '(IOPATH A Y\n(1:2))')), 'n.sdf:3:1'],
  'sdf.unsupported': ['error', () => sdf(sdfCell('BUF', 'u', '\n(DEVICE (1))')), 'n.sdf:3:1'],
  'spef.syntax': ['error', () => spef('*D_NET *7 1 *END'), 'n.spef:3:8'],
  'netlist.ignored': ['warning', () => verifyGates(BUFFER, [gate('b', 'a', [1, 2], { colour: 'red' })]), 'n.json:15:4'],
  'netlist.initial-state': ['error', () => verilog(`${WIRE}\n// signal values at the initial state:\n// a !b`), 'n.v'],
  'netlist.invalid': ['error', () => verilog('INV g (.absent(a), .ON(b));'), 'n.v:3:8'],
  'netlist.no-match': ['error', () => verilog(WIRE, { 'netlist.delays': { absent: [1, 2] } })],
  'netlist.pin-expression': ['warning', () => verilog('INV g (.I(~a), .ON(b));'), 'n.v:3:11'],
  'netlist.ports': [
    'error',
    () => runOnNetlist('verify', BUFFER, { 'n.v': `module top (a);\ninput a; wire b;\n${WIRE}\nendmodule` }),
    'n.v:2:7',
  ],
  'netlist.remark': ['info', () => verilog(`${WIRE}\n// assume b rise [1,2] fall [1,3]`), 'n.v:4:1'],
  'netlist.syntax': ['error', () => verilog('assign b = a &;'), 'n.v:3:15'],
  'netlist.timescale': ['warning', () => verilog('assign #1.4 b = a;', {}, '`timescale 1ns / 1ns\n'), 'n.v:4:8'],
  'netlist.too-big': ['error', () => verilog('top again (a, b);', { 'netlist.top': 'top' }), 'n.v:3:1'],
  'netlist.unknown-cell': ['error', () => verilog('ABSENT g (.A(a), .Y(b));'), 'n.v:3:1'],
  'netlist.unsupported': ['error', () => verilog('always @(a) b = a;'), 'n.v:3:1'],
  'netlist.width': ['warning', () => verilog('assign #1 b = {a, a};'), 'n.v:3:15'],

  'parse.defaults-unused': ['warning', () => run('check', TIMED_BUFFER, { 'parse.inputDelay': [1, 2] }), 'spec.g'],
  'parse.unknown-initial-value': ['warning', () => edited('.inputs a', '.inputs a idle'), 'spec.g:1:11'],

  'pnml.ignored': [
    'warning',
    () => pnml('"p"></arc>', '"p"><toolspecific tool="rubato" version="1"><rule lower="1"/></toolspecific></arc>'),
    'n.pnml:5:1',
  ],
  'pnml.invalid': ['error', () => pnml('target="t"', 'target="absent"'), 'n.pnml:4:1'],
  'pnml.kinds-assumed': ['warning', () => pnml('id="t">', 'id="t"><name><text>a~</text></name>'), 'n.pnml:1:7'],
  'pnml.syntax': ['error', () => pnml('</transition>', '</place>'), 'n.pnml:3:20'],

  'stg.bad-arc': ['error', () => edited('a- b-', 'a- p\np q\nq b-'), 'spec.g:7:3'],
  'stg.bad-delay': ['error', () => edited('a- b-', 'a- b- #@ [5,2]'), 'spec.g:6:11'],
  'stg.bad-initial-state': ['error', () => check(`${BUFFER}.initial state a !a\n`), 'spec.g:9:18'],
  'stg.bad-marking': ['error', () => edited('<b-,a+>', '<b-,a->'), 'spec.g:8:11'],
  'stg.bad-name': ['error', () => edited('.inputs a', '.inputs a x{y'), 'spec.g:1:12'],
  'stg.doubtful-place': ['warning', () => edited('a- b-', 'a- a-/x\na-/x b-'), 'spec.g:6:4'],
  'stg.ignored': ['warning', () => edited('a- b-', 'a- p #@ [1,2]\np b-'), 'spec.g:6:4'],
  'stg.isolated-place': ['warning', () => edited('<b-,a+>', '<b-,a+> alone'), 'spec.g:8:19'],
  'stg.marking-inferred': ['warning', () => edited(/\.marking.*/, '.initial state !a !b'), 'spec.g:4:1'],
  'stg.never-fires': ['warning', () => edited('a- b-', 'a- b-\na+/1'), 'spec.g:7:1'],
  'stg.no-marking': ['error', () => check(stg('a+ b+', '').replace(/\.marking.*/, '')), 'spec.g:4:1'],
  'stg.redeclared': ['error', () => edited('.outputs b', '.outputs b a'), 'spec.g:2:12'],
  'stg.syntax': ['error', () => edited('a- b-', 'a- b- #@ (a &)'), 'spec.g:6:14'],
  'stg.undeclared': ['error', () => edited('a- b-', 'a- c-'), 'spec.g:6:4'],
  'stg.unsupported': ['error', () => edited('a- b-', 'a- b*'), 'spec.g:6:4'],
};

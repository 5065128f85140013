// npm run bench [-- SECTION...]. ATACS names the executable to compare with, and RUBATO_CORPUS the corpus.
import { join } from 'node:path';
import { corpus, corpusPath } from '../support/corpus.js';
import { codingClassics, mappingClassics, periodClassics } from '../support/corpus-sets.js';
import * as families from '../support/families.js';
import { cost, measure, ROOT, read, report, rubato, write } from './measure.js';
import { nandNetlist } from './nand-netlist.js';

const { ATACS } = process.env;
const FAMILIES = { ...families };
const example = (path) => join(ROOT, 'examples', path);
const member = (family, size) => write(`${family}${size}.lpn`, FAMILIES[family](size));
const ratio = (a, b) => `${(a / b).toFixed(a > 4 * b ? 0 : 2)}x`;

/** `mode` is the fastest timing analysis of ATACS that finds the right states. */
async function beside(family, size, mode) {
  const spec = member(family, size);
  const whole = ATACS && (await measure(ATACS, [spec, `-oqoit${mode}ys`], /Found \d+ zones|states=\d+/));
  const bare = ['--without', 'html'];
  for (const [flow, theirs, flags] of [
    ['synth', whole, []],
    ['synth', whole, bare],
    ['check', whole?.early, bare],
  ]) {
    const ours = await rubato(flow, spec, { flags });
    const compared = theirs
      ? [
          cost(theirs),
          `${ratio(theirs.seconds, ours.seconds)} faster, ${ratio(ours.megabytes, theirs.megabytes)} the memory`,
        ]
      : [];
    report(
      [flow, family, size, ...flags].join(' '),
      ours.status,
      `${ours.metrics['explore.states']} states`,
      cost(ours),
      ...compared,
    );
  }
}

async function one(label, flow, specs, options, ...keys) {
  const outcome = await rubato(flow, specs, options);
  const passed = outcome.designs.filter(({ status }) => status === 'pass');
  const totals = keys.map((key) => `${key} ${Math.round(passed.reduce((sum, { metrics }) => sum + metrics[key], 0))}`);
  const status = outcome.designs.length > 1 ? `${passed.length} of ${outcome.designs.length} pass` : outcome.status;
  report(label, status, totals.join(', '), cost(outcome));
  return outcome;
}

/** The stages that take a hundredth of the time or more. */
function stageShares(designs) {
  const seconds = new Map();
  for (const step of designs.flatMap(({ timings }) => timings))
    seconds.set(step.id, (seconds.get(step.id) ?? 0) + step.seconds);
  const total = [...seconds.values()].reduce((sum, each) => sum + each, 0);
  return [...seconds]
    .filter(([, own]) => own >= total / 100)
    .map(([id, own]) => `${id} ${Math.round((100 * own) / total)}%`)
    .join(', ');
}

const SECTIONS = {
  async start() {
    const spec = example('circuits/bus-reader.g');
    for (const [flow, cache] of [
      ['check', false],
      ['map', false],
      ['map', true],
    ]) {
      const runs = [];
      while (runs.length < 9) runs.push(await rubato(flow, spec, { cache }));
      const median = runs.sort((a, b) => a.seconds - b.seconds)[4];
      report(`${flow}, one small design${cache ? ', cached' : ''}`, median.status, 'median of 9', cost(median));
    }
  },
  async medium() {
    for (const each of [
      ['scsi', 5, 'p'],
      ['fifo', 4, 's'],
      ['stari', 11, 's'],
      ['muller', 12, 'u'],
    ])
      await beside(...each);
  },
  async large() {
    for (const each of [
      ['scsi', 6, 'p'],
      ['fifo', 5, 'p'],
      ['stari', 12, 's'],
    ])
      await beside(...each);
  },
  async explore() {
    for (const [family, size] of [
      ['fifo', 6],
      ['stari', 14],
      ['scsi', 7],
      ['muller', 20],
    ])
      await one(`check ${family} ${size}`, 'check', member(family, size), {}, 'explore.states');
  },
  async verify() {
    for (const size of [18, 30]) {
      const flags = ['--netlist', write('stari.json', families.stariNetlist(size)), '--time-limit', '60'];
      await one(
        `verify stari ${size}, reduced`,
        'verify',
        member('stari', size),
        { flags, set: { 'verify.reduction': 'partial-order' } },
        'verify.states',
      );
    }
    for (const size of [25, 50, 100]) {
      await rubato('direct', member('fifo', size));
      const options = {
        flags: ['--netlist', write('fifo.prs', read(`out/fifo${size}/circuit.prs`))],
        set: { 'netlist.delays': { '*': [90, 110] } },
      };
      await one(`verify fifo ${size}, by abstraction`, 'verify', member('fifo', size), options, 'verify.states');
    }
  },
  async parts() {
    const pairs = [
      ['direct', 'scsi', 18],
      ['direct', 'fifo', 10],
      ['modular', 'fifo', 4],
      ['modular', 'muller', 20],
    ];
    for (const [flow, family, small] of pairs) {
      const tenth = await rubato(flow, member(family, small));
      const whole = await one(
        `${flow} ${family} ${10 * small}`,
        flow,
        member(family, 10 * small),
        {},
        'synthesis.literals',
      );
      report('the same, against a tenth of the size', '', '', ratio(whole.seconds, tenth.seconds));
    }
    const padded = { set: { 'techmap.strategies': ['covers'] } };
    await one('map fifo 2', 'map', member('fifo', 2), {}, 'techmap.area', 'techmap.padding');
    await one('the same, by padding alone', 'map', member('fifo', 2), padded, 'techmap.area', 'techmap.attempts');
    await one(
      'map fifo 40',
      'map',
      member('fifo', 40),
      { flags: ['--time-limit', '300'] },
      'techmap.cells',
      'constraints.count',
    );
  },
  async batch() {
    for (const [label, stages] of [
      ['small', 2],
      ['larger', 6],
    ]) {
      const specs = Array.from({ length: 100 }, (_, at) => write(`d${at}.g`, families.muller(stages + (at % 5))));
      const on = (jobs) => one(`map 100 ${label} designs, --jobs ${jobs}`, 'map', specs, { flags: ['--jobs', jobs] });
      const [alone, pair] = [await on('1'), await on('2')];
      report('2 workers against 1', '', '', ratio(pair.seconds, alone.seconds));
    }
  },
  async reading() {
    const flow = write('read.yaml', 'stages: { parse: }');
    for (const size of [5000, 50_000])
      await one(`read ${2 * size} transitions`, flow, member('muller', size - 2), { flags: ['--without', 'html'] });
  },
  async examples() {
    await one(
      'map the line fetcher',
      'map',
      example('line-fetcher/fetcher.balsa'),
      {},
      'techmap.cells',
      'constraints.count',
    );
    for (const size of [4, 8])
      await one(
        `constrain GasP ${size}`,
        example('gasp/flow.yaml'),
        example('gasp/gasp.g'),
        { flags: ['--netlist', example(`gasp/gasp${size}.prs`)] },
        'constraints.runs',
      );
  },
  async independent() {
    if (!corpus) return;
    const set = { 'techmap.model': 'speed-independent' };
    const compared = codingClassics.flatMap((row) => (row.petrify_area ? corpusPath(row.file) : []));
    const onWorkcraft = { set: { ...set, 'library.use': corpusPath('libraries/workcraft.genlib') } };
    await one('map for any delays, on workcraft.genlib', 'map', compared, onWorkcraft, 'techmap.area');
    const all = mappingClassics.map(({ file }) => corpusPath(file));
    await one('map for any delays, on gc', 'map', all, { set }, 'techmap.area');
  },
  async controllers() {
    for (const file of corpus ? ['lpn/dean-cache-ctrl.lpn', 'csp/tag18.csp', 'csp/cnt7_synch.csp'] : [])
      await one(`map ${file}`, 'map', corpusPath('atacs/work', file), {}, 'techmap.cells', 'techmap.padding');
  },
  async classics() {
    if (!corpus) return;
    const [coding, mapping] = [codingClassics, mappingClassics].map((rows) => rows.map(({ file }) => corpusPath(file)));
    const on = (name) => ({ set: { 'techmap.library': corpusPath('libraries', name) } });
    const unassuming = ({ designs }) =>
      report(
        'of those, with no assumption',
        designs.filter(({ metrics }) => metrics['constraints.count'] === 0).length,
        '',
        '',
      );
    await one('synth, coding classics', 'synth', coding, {}, 'csc.signals', 'synthesis.literals');
    unassuming(await one('map on gc', 'map', mapping, {}, 'techmap.area'));
    unassuming(
      await one('map on gc, inputs [20,50]', 'map', mapping, { set: { 'parse.inputDelay': [20, 50] } }, 'techmap.area'),
    );
    await one('map on basic.genlib', 'map', mapping, on('basic.genlib'), 'techmap.area');
    await one(
      'map on workcraft.genlib',
      'map',
      codingClassics.flatMap((row) => (row.petrify_area ? corpusPath(row.file) : [])),
      on('workcraft.genlib'),
      'techmap.area',
    );
  },
  async period() {
    if (!corpus) return;
    const flow = write('period.yaml', 'extends: map\nstages: { performance: { after: constraints } }');
    const specs = periodClassics.map((file) => corpusPath(file));
    const common = { 'techmap.library': corpusPath('libraries/workcraft.genlib'), 'parse.inputDelay': [7, 13] };
    for (const objective of ['area', 'period']) {
      const set = { ...common, 'techmap.objective': objective };
      await one(`map for ${objective}`, flow, specs, { set }, 'performance.simulated', 'techmap.area');
    }
  },
  async silicon() {
    if (!corpus) return;
    const specs = codingClassics.map(({ file }) => corpusPath(file));
    const flags = ['--jobs', '1', '--without', 'html'];
    const typical = { 'library.use': corpusPath('libraries/sg13g2_stdcell_typ_1p20V_25C.lib') };
    const corners = { 'library.use': 'sg13g2', 'library.pdk': corpusPath('libraries') };
    const mapped = await one(
      'map on sg13g2, one corner',
      'map',
      specs,
      { flags, set: typical },
      'techmap.area',
      'techmap.padding',
    );
    const built = await one('asic on sg13g2, three corners', 'asic', specs, { flags, set: corners }, 'techmap.area');
    report('map, processor time', '', '', `${mapped.processor.toFixed(1)} s`);
    report(
      'asic against map',
      'at most 3x',
      `${ratio(built.processor, mapped.processor)} in processor time`,
      ratio(built.seconds, mapped.seconds),
    );
    report('of asic', '', stageShares(built.designs), '');

    // Each design has its own netlist, and so its own command.
    const signed = [];
    for (const [at, { folder }] of built.designs.entries()) {
      const netlist = ['--netlist', write('circuit.v', read(`out/${folder}/circuit.v`))];
      signed.push(
        await rubato('signoff', specs[at], {
          flags: [...flags, ...netlist],
          set: { ...corners, 'netlist.reset': 'rst' },
        }),
      );
    }
    const margins = signed.filter(({ status }) => status === 'pass').map(({ metrics }) => metrics['signoff.margin']);
    const total = (key) => signed.reduce((sum, each) => sum + each[key], 0);
    report(
      'signoff of those',
      `${margins.length} of ${signed.length} pass`,
      `margins ${Math.min(...margins)} to ${Math.max(...margins)}`,
      `${total('seconds').toFixed(2)} s`,
    );
    report(
      'signoff against map',
      '',
      `${ratio(total('processor'), mapped.processor)} in processor time`,
      ratio(total('seconds'), mapped.seconds),
    );
    report('of signoff', '', stageShares(signed.flatMap(({ designs }) => designs)), '');
  },
  async hazards() {
    if (!corpus) return;
    const spec = corpusPath('atacs/compiled/csp-cnt11.g');
    await rubato('synth', spec);
    const flags = ['--netlist', write('cnt11.json', nandNetlist(read('out/csp-cnt11/circuit.prs')))];
    for (const engine of ['stabilisation', 'symbolic', 'exact']) {
      const set = { 'engines.verifier': engine, 'verify.maxFindings': 1 };
      const { status, metrics, ...rest } = await rubato('verify', spec, {
        flags: [...flags, '--time-limit', '60'],
        set,
      });
      report(`verify cnt11 by ${engine}`, status, `${metrics['netlist.gates']} gates`, cost(rest));
    }
  },
};

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) throw new Error(`there is no section ${unknown}; there are ${Object.keys(SECTIONS).join(', ')}`);
for (const name of wanted.length > 0 ? wanted : Object.keys(SECTIONS)) {
  console.log(`\n${name}`);
  await SECTIONS[name]();
}

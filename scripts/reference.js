// The reference pages of the manual, made from the declarations of the bundled plugins.
import { allStages, metricRows, optionRows } from '../core/cli/describe.ts';
import { CORE_CODES } from '../core/flow/codes.ts';
import { Host } from '../core/flow/plugins/host.ts';

const NOTICE = '<!-- Made by `npm run docs` from the declarations in the source. -->';

const code = (text) => (text ? `\`${text}\`` : '');
const row = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const table = (header, rows) => rows.length > 0 && [header, header.map(() => '---'), ...rows].map(row).join('\n');
const page = (...blocks) => `${[NOTICE, ...blocks.flat(2)].filter(Boolean).join('\n\n')}\n`;

function stageSection(stage) {
  const wiring = [
    ['Needs', stage.needs],
    ['Reads if given', stage.uses],
    ['Gives', stage.gives],
    ['May give', stage.mayGive],
    ['Ships', stage.ships],
    ['Certifies', stage.certifies],
    ['Inspects', stage.inspects],
    ['Engines', stage.engines],
  ].filter(([, names]) => names?.length);
  const options = optionRows(stage).map(([name, type, given, summary]) => [code(name), type, code(given), summary]);
  const metrics = metricRows(stage).map(([key, ...rest]) => [code(key), ...rest]);
  return [
    `### ${stage.name}`,
    stage.summary,
    wiring.map(([word, names]) => `${word}: ${names.map(code).join(', ')}.`).join(' '),
    table(['Option', 'Type', 'Default', 'Meaning'], options),
    table(['Metric', 'Unit', 'Better', 'Meaning'], metrics),
  ];
}

function registered(host, kind) {
  const label = ({ group, name }) =>
    code(name) + (kind === 'engine' && host.defaultEngine(group) === name ? ' (default)' : '');
  return host
    .list(kind)
    .map((entry) => [entry.group, label(entry), entry.summary])
    .sort(([a], [b]) => (a > b) - (a < b));
}

/** Every diagnostic code that is declared, with its meaning. */
export async function declaredCodes() {
  const host = await Host.open();
  const plugins = await Promise.all(host.plugins.map((known) => known.load()));
  return new Map([CORE_CODES, ...plugins.map((plugin) => plugin.codes ?? {})].flatMap(Object.entries));
}

/** The text of each page, by its path in the repository. */
export async function referencePages() {
  const host = await Host.open();
  const codes = await declaredCodes();
  const codeRows = [...codes.keys()].sort().map((name) => [code(name), codes.get(name)]);
  return {
    'docs/reference.md': page(
      '# Reference',
      '`rubato explain STAGE` prints the same for one stage, and `rubato list` includes your own plugins.',
      '## Stages',
      (await allStages(host)).map(stageSection),
      '## Engines',
      table(['Role', 'Name', 'Does'], registered(host, 'engine')),
      '## Extensions',
      table(['Kind', 'Name', 'Does'], registered(host, 'extension')),
    ),
    'docs/codes.md': page(
      '# Diagnostic codes',
      'Each diagnostic in `result.json` has one of these codes. `rubato explain CODE` prints its meaning.',
      table(['Code', 'Meaning'], codeRows),
    ),
  };
}

import { pathToFileURL } from 'node:url';
import { XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { findProgram } from '../../../support/programs.js';
import { example, makeProject } from '../../../support/project.js';

test('a failure has a waveform, in the report and as VCD', () => {
  const project = makeProject({ 'race.g': example('race/race.g'), 'race.v': example('race/race.v') });
  expect(project.rubato('run', 'verify', 'race.g', '--netlist', 'race.v').status).toBe(1);
  const files = project.tree('out/race');
  expect(Object.entries(files).find(([name]) => name.endsWith('.vcd'))[1]).toMatch(/\$var wire 1 \S+ d \$end/);
  expect(files['report.html']).toMatch(/Hazard on[\s\S]*<svg/);
  expect(files['report.html']).not.toMatch(/(src|href)="https?:/);
});

test("users' names stay text", () => {
  const name = '=1+<img src=x>&"q"';
  const spec = example('circuits/c-element.g').replace('c_element', '<script>alert(1)</script>');
  const project = makeProject({ [`${name}.g`]: spec, 'bad.g': '.inputs <img>\n.graph\n</pre><img> x+\n' });
  project.rubato('run', 'map', `${name}.g`, 'bad.g');
  const files = project.tree('out');
  expect(project.json(`out/${name}/result.json`).status).toBe('pass');
  for (const page of ['index.html', `${name}/report.html`, 'bad/report.html'])
    expect(files[page], page).not.toMatch(/<img|<script>alert/);
  expect(XMLValidator.validate(files['junit.xml'])).toBe(true);
  expect(files['summary.csv']).not.toMatch(/^"?=/m);
});

test.skipIf(!findProgram('chromium'))('Chromium shows the verdict first, and the pictures', () => {
  const project = makeProject({ 'a.g': example('circuits/bus-reader.g') });
  project.rubato('run', 'map', 'a.g');
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-gpu',
    '--disable-background-networking',
    `--user-data-dir=${project.path('profile')}`,
  ];
  const { stdout } = project.exec(
    'chromium',
    ...flags,
    '--dump-dom',
    pathToFileURL(project.path('out/a/report.html')).href,
  );
  const body = stdout.slice(stdout.indexOf('<body'));
  expect(body.slice(0, 400)).toMatch(/pass/i);
  expect(body.match(/<svg/g).length).toBeGreaterThanOrEqual(3);
});

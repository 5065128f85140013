// The example that goes from a specification through qflow to sign-off, with the real tools.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { full } from './support/cases.js';
import { osu018 } from './support/osu018.js';
import { findProgram } from './support/programs.js';
import { makeProject, ROOT } from './support/project.js';

const canRun = full && osu018 && ['qflow', 'sta', 'iverilog', 'ngspice'].every((name) => findProgram(name));
const SLOW = { timeout: 280_000 };

function open() {
  const project = makeProject();
  cpSync(join(ROOT, 'examples/silicon'), project.folder, { recursive: true });
  return project;
}

const errorsIn = (project) =>
  project
    .json('out/dispatcher/result.json')
    .diagnostics.filter(({ severity }) => severity === 'error')
    .map(({ code }) => code);

function changed(text, pattern, replacement) {
  expect(text).toMatch(pattern);
  return text.replace(pattern, replacement);
}

test.skipIf(!canRun)('the routed circuit is signed off, and the other tools tell it from a broken one', SLOW, () => {
  const project = open();
  const { status, output } = project.rubato('run', 'flow.yaml', 'dispatcher.g', '--without', 'html');
  expect(status, output).toBe(0);
  const files = project.tree('out/dispatcher');
  const { metrics, diagnostics } = JSON.parse(files['result.json']);
  expect(metrics['signoff.margin']).toBeGreaterThan(0.15);
  expect(diagnostics.filter(({ severity }) => severity === 'warning')).toEqual([]);
  expect(output).toContain('each net has its wire from layout');
  expect(JSON.parse(files['constraints.json']).orderings).toHaveLength(metrics['orderings.count']);
  expect(files['routed.def']).toContain('ROUTED');
  expect(files['timing.log']).toMatch(/^orderings: [1-9]\d* met, 0 violated, 0 not found$/m);
  expect(files['simulate.log'].match(/^PASS/gm)).toHaveLength(3);
  expect(files['spice.log'].match(/^PASS/gm)).toHaveLength(3);

  const verdictOn = (broken, ...command) => {
    project.write(
      Object.fromEntries(Object.entries({ ...files, ...broken }).map(([at, text]) => [`copy/${at}`, text])),
    );
    const ran = project.exec(...command);
    return `${ran.status} ${ran.output}`;
  };
  const spice = (pattern, replacement) => {
    const broken = { 'routed.sp': changed(files['routed.sp'], pattern, replacement) };
    return verdictOn(broken, process.execPath, 'spice.mjs', 'copy', 'dispatcher.g');
  };
  expect(spice(/ rst /g, ' gnd '), 'no reset').toMatch(/^1 .*FAIL from \w+ voltages: \S+ comes where/s);
  expect(spice(/ b_ack /g, ' a_ack '), 'a wrong wire').toMatch(
    /^1 FAIL from low voltages: (\S+ comes|nothing happens)/,
  );

  const longWires = { 'routed.spef': changed(files['routed.spef'], /C_UNIT 1 PF/, 'C_UNIT 1000 PF') };
  expect(verdictOn(longWires, 'sh', 'timing.sh', 'copy')).toMatch(/^1 .*met, (?!0 violated, 0 not found)/s);

  const unreset = { 'routed.v': changed(files['routed.v'], /\.(\w+)\(rst\)/g, '.$1(gnd)') };
  expect(verdictOn(unreset, 'sh', 'simulate.sh', 'copy')).toMatch(/^1 .*FAIL: \w+ is unknown/s);
});

test.skipIf(!canRun).each([
  ['a wrong wire', 'routed.v', 's/\\.\\([A-D]\\)(b_ack)/.\\1(a_ack)/', /^verify\./],
  ['long wires', 'routed.spef', 's/C_UNIT 1 PF/C_UNIT 1000 PF/', /^verify\./],
  ["rc2dly's own unit", 'routed.spef', 's/C_UNIT 1 PF/C_UNIT 1 FF/', /^netlist\.annotation/],
])('a layout with %s does not pass', SLOW, (_, file, edit, code) => {
  const project = open();
  project.write({ 'route.sh': `${project.read('route.sh')}sed -i '${edit}' ${file}\n` });
  expect(project.rubato('run', 'flow.yaml', 'dispatcher.g', '--without', 'html').status).not.toBe(0);
  expect(errorsIn(project)[0]).toMatch(code);
});

import { describe, expect, test } from 'vitest';
import { randomBalsa } from '../../../oracle/random-balsa.js';
import { cases } from '../../../support/cases.js';
import { passing, run } from '../../../support/flows.js';
import { compileVerilog, icarus } from '../../../support/icarus.js';
import { benchFor, designWithoutSynthesis } from './random-bench.js';

const seeds = (count) => Array.from({ length: cases(count) }, (_, index) => index + 1);
const compile = (flow, { text, table }) => run(flow, text, {}, { name: 'p.balsa', files: { 'p.delays.yaml': table } });

function expectMeaning(program, design) {
  const printed = compileVerilog({ 'design.v': design, 'bench.v': benchFor(program) })();
  const lines = printed.split('\n');
  const valuesOf = (name) => lines.flatMap((line) => (line.startsWith(`${name} `) ? line.slice(name.length + 1) : []));
  const source = `${program.text}${program.table}`;
  expect(valuesOf('fault'), source).toEqual([]);
  // The design may be into its next round when the simulation ends, but not before the last value of this one.
  const lastValue = lines.findLastIndex((line) => line.startsWith('last '));
  lines.length = lastValue + 1;
  const names = new Set([...program.outputs.keys(), ...lines.map((line) => line.split(' ')[0])]);
  for (const name of names)
    expect(valuesOf(name), `${name} in\n${source}`).toEqual((program.outputs.get(name) ?? []).map(String));
}

describe.skipIf(!icarus)('a random program computes and holds what it says', () => {
  test.each(seeds(80))('under its control net, seed %i', async (seed) => {
    const program = randomBalsa(seed, 1 + (seed % 3));
    expectMeaning(program, await designWithoutSynthesis(program));
  });

  test.each(seeds(8))('under its synthesised control, seed %i', async (seed) => {
    const program = randomBalsa(seed, 1);
    const { files, metrics } = await passing(compile('synth', program), program.text);
    expect(metrics['csc.conflicts'], program.text).toBe(0);
    expectMeaning(program, files['design.v']);
  });
});

test.skipIf(!icarus)('a variable that is on its way out is not overwritten', async () => {
  const values = [1, 2, 3, 4, 5, 6, 7, 8];
  const program = {
    text: 'procedure p (input i : 4 bits; output last : 4 bits) is variable x : 4 bits begin loop i -> x; last <- x; x := 15 end end',
    table: '{}',
    ports: [
      { name: 'i', width: 4, direction: 'input' },
      { name: 'last', width: 4, direction: 'output' },
    ],
    rivals: [],
    inputs: values.map((value) => ['i', value]),
    outputs: new Map([['last', values]]),
  };
  expectMeaning(program, await designWithoutSynthesis(program));
});

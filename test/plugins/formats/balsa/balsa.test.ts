import { describe, expect, test } from 'vitest';
import { dice } from '../../../oracle/dice.js';
import { full } from '../../../support/cases.js';
import { corpus, corpusText } from '../../../support/corpus.js';
import { codesOf, errorsOf, passing, run } from '../../../support/flows.js';
import { icarus } from '../../../support/icarus.js';
import { example } from '../../../support/project.js';
import { expectSameValues } from './simulate.js';

const compile = (flow, text, files, set = {}) => run(flow, text, set, { name: 'program.balsa', files });
const procedure = (body) =>
  `procedure p (input i, j : 4 bits; output o, q : 4 bits; sync s) is\n  variable x, y : 4 bits\nbegin\n${body}\nend\n`;

function randomProgram(seed) {
  const { below, pick } = dice(seed);
  const value = ([v]) => pick([v, `${below(16)}`, `(${v} + ${below(16)} as 4 bits)`, `(${v} xor 5)`, `not ${v}`]);
  const command = (depth, own) => {
    const [v, from, to] =
      own ??
      pick([
        ['x', 'i', 'o'],
        ['y', 'j', 'q'],
      ]);
    const inner = () => command(depth - 1, own);
    const leaves = [() => `${from} -> ${v}`, () => `${to} <- ${value([v])}`, () => `${v} := ${value([v])}`];
    const compounds = [
      () => `[${inner()}; ${inner()}]`,
      () => `[${inner()}; ${inner()}; ${inner()}]`,
      () => `if ${v} > ${below(8)} then ${inner()} else ${inner()} end`,
      () => `if ${v} = ${below(3)} then ${inner()} end`,
      () => `case ${v} of 0, 1 then ${inner()} | 2 then ${inner()} else ${inner()} end`,
      () => `loop while ${v} < 3 then ${inner()}; ${v} := (${v} + 1 as 4 bits) end`,
      () => `loop ${inner()}; ${from} -> ${v} while ${v} < 2 end`,
      () => `${from} -> then ${to} <- ${value([from])} end`,
      ...(own ? [] : [() => `[${command(depth - 1, ['x', 'i', 'o'])} || ${command(depth - 1, ['y', 'j', 'q'])}]`]),
    ];
    return pick(depth > 0 && below(5) > 0 ? compounds : leaves)();
  };
  return procedure(`loop ${command(2)}; o <- (x xor y) end`);
}

const seeds = (count) => Array.from({ length: Number(process.env.RUBATO_CASES ?? count) }, (_, index) => index + 1);

describe('random programs', () => {
  test('have complete state coding by construction', async () => {
    for (const seed of seeds(15)) {
      const { metrics } = await passing(compile('check', randomProgram(seed)), randomProgram(seed));
      expect(metrics['csc.conflicts'], randomProgram(seed)).toBe(0);
    }
  });

  test.skipIf(!icarus)("give the interpreter's values in Icarus", async () => {
    for (const seed of seeds(8)) {
      const text = randomProgram(seed);
      const { files } = await passing(compile('synth', text), text);
      expect((await expectSameValues(text, files['design.v'])).compared, text).toBeGreaterThan(0);
    }
  });
});

test.each([
  ['loop o <- z end', 'balsa.undeclared', 11],
  ['loop x := x + y end', 'balsa.type', 11],
  ['loop i <- x end', 'balsa.misuse', 6],
  ['loop x := 1 || y := x end', 'balsa.misuse', 16],
  ['loop arbitrate i then x := i | j then x := j end end', 'balsa.unsupported', 6],
  ['local constant c = x begin o <- c end', 'balsa.type', 18],
  ['loop case x of 1 .. 2 .. 3 then o <- x end end', 'balsa.syntax', 23],
  ['loop x := end', 'balsa.syntax', 11],
])('%s is refused at its position', async (body, code, column) => {
  expect(errorsOf(await compile('check', procedure(body)))).toMatchObject([{ code, line: 4, column }]);
});

test('parallel branches that share nothing are accepted', async () => {
  await passing(compile('check', procedure('loop o <- x || q <- y end')));
});

test.skipIf(!icarus || !full)('the line fetcher maps, and reads the critical word first', async () => {
  const text = example('line-fetcher/fetcher.balsa');
  const table = { 'program.delays.yaml': example('line-fetcher/fetcher.delays.yaml') };
  // The mapping needs repair, and proof by blocks would be tried in vain at each attempt.
  const { files, metrics } = await passing(compile('map', text, table, { 'engines.verifier': 'exact' }));
  expect(metrics).toMatchObject({ 'csc.conflicts': 0, 'constraints.count': 0 });
  const answer = (rise) => ({ rise, fall: [1, 10] });
  const delays = {
    miss: answer([50, 50]),
    request: answer([100, 120]),
    cache: answer([15, 20]),
    tags: answer([15, 20]),
  };
  Object.assign(delays, { buffer: answer([2, 10]), present: answer([2, 10]) });
  let word = 0n;
  const supply = ({ name }) => (name === 'miss' ? 0x2034n : ++word);
  const { seen } = await expectSameValues(text, files['design.v'], { supply, delays });
  const requests = seen('request').slice(0, 8);
  expect(requests.map(({ value }) => value & 7)).toEqual([5, 6, 7, 0, 1, 2, 3, 4]);
  expect(requests.map(({ value }) => value >> 3)).toEqual(Array(8).fill(257));
  if (process.env.RUBATO_FIGURES) console.log(metrics, requests, seen('instruction')[0], seen('complete')[0]);
});

describe.skipIf(!corpus || !icarus)('public programs', () => {
  const text = (name) => corpusText('balsa', `teak-${name}.balsa`);
  const good = 'buffer test add addorsub oneOrTwo if mux sm pipesync inc while buffer2 adder select count20';

  test.each(good.split(' '))("%s gives the interpreter's values", async (name) => {
    const { files } = await passing(compile('modular', text(name)));
    expect((await expectSameValues(text(name), files['design.v'])).compared).toBeGreaterThan(0);
  });

  test.each([
    ['parse-error', 'balsa.syntax'],
    ['arb', 'balsa.unsupported'],
    ['bad-chan', 'verify.deadlock'],
    ['simple-deadlock', 'verify.deadlock'],
    ['sparkler-buffer', 'balsa.unsupported'],
    ['ssem', 'balsa.unsupported'],
  ])('%s is diagnosed', async (name, code) => {
    expect(codesOf(await compile('modular', text(name)))).toEqual([code]);
  });
});

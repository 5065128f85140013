import { expect, test } from 'vitest';
import { codesOf, diagnosticOf, passing } from '../../../support/flows.js';
import {
  EXACT,
  liberty,
  limitedAfterOneProof,
  moduleOf,
  onLayout,
  RACE,
  RACE_GATES,
  signOff,
} from '../../../support/layout.js';
import { BUFFER, gate } from '../../../support/tiny.js';

const marginOf = async (pending) => (await passing(pending)).metrics['signoff.margin'];
const BUFFERED = moduleOf('BUF u (.A(a), .Y(b));');
const within = (min, max) => ({ 'verify.separations': [{ from: 'a+', to: 'b+', min, max }] });

test('the margin ends where the race is lost', async () => {
  const outcome = await passing(signOff(RACE, RACE_GATES));
  // 20 * 1.25 reaches the 25 of the environment.
  expect(outcome.metrics['signoff.margin']).toBe(0.24);
  const race = diagnosticOf(outcome, 'signoff.race');
  expect(race.message).toContain('at a spread of 25%');
  expect(race.traces[0].events.at(-1).name).toMatch(/^(c-|b\+)$/);
});

test('a circuit with no race has the whole margin, and one that fails has none', async () => {
  expect(await marginOf(signOff(BUFFER, [gate('b', 'a')]))).toBe(1);
  const failing = await signOff(RACE, RACE_GATES, { 'netlist.delays': { b: [10, 30] } });
  expect([failing.status, failing.metrics['signoff.margin']]).toEqual(['fail', undefined]);
});

test('a limit never counts towards the margin', async () => {
  expect(await marginOf(signOff(RACE, RACE_GATES, {}, limitedAfterOneProof()))).toBe(0);
});

test("the margin replaces the library's spread, and is that of the worst corner", async () => {
  const signed = (set) =>
    onLayout('signoff', BUFFER, BUFFERED, { ...EXACT, ...within(0, 15), ...set }, { 'slow.lib': liberty(0.12) });
  expect(await marginOf(signed({}))).toBe(0.5);
  expect(await marginOf(signed({ 'library.spread': 0.2 }))).toBe(0.5);
  const slow = await passing(signed({ 'library.corners': { slow: 'slow.lib' } }));
  expect(slow.metrics['signoff.margin']).toBe(0.25);
  expect(diagnosticOf(slow, 'signoff.race').message).toContain('corner slow');
  expect(await marginOf(signed(within(8, 15)))).toBe(0.2);
});

test("a load beyond the library's limit fails", async () => {
  const loaded = (flow) =>
    onLayout(flow, BUFFER, BUFFERED, { ...EXACT, 'library.load': 0.5 }, { 'tiny.lib': liberty(0.1, 0.4) });
  await passing(loaded('verify'));
  expect(codesOf(await loaded('signoff'))).toEqual(['verify.overload']);
});

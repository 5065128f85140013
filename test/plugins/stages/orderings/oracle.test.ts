import { describe, expect, test } from 'vitest';
import { orderingVerifier } from '../../../../plugins/engines/zones/orderings/verifier.ts';
import { deriveOrderings } from '../../../../plugins/stages/orderings/derive.ts';
import { deriveForks } from '../../../../plugins/stages/orderings/forks.ts';
import { dice } from '../../../oracle/dice.js';
import { randomDesign, verifyDesign, withOtherDelays } from '../../../oracle/index.js';
import { cases } from '../../../support/cases.js';

const CASES = cases(600);
const SMALL = { maxStates: 5000 };
const DRAWS = 3;
const SETTINGS = { faults: 0, outputBounds: 0, separations: 0, modules: 0, timed: 1 };

/** The random designs that are right with their own delays, with what is derived for them. */
function* provenDesigns() {
  for (let seed = 1; seed <= CASES; seed++) {
    const { design } = randomDesign(seed, SETTINGS);
    if (verifyDesign(design, SMALL).status !== 'pass') continue;
    const { orderings, proof } = deriveOrderings([design], orderingVerifier, { ...SMALL, maxOrderings: 100 });
    if (orderings) yield { seed, design, orderings, forks: deriveForks(proof, undefined, 100).forks };
  }
}

/** Orderings do not promise that a mutex is fair, nor that the environment takes every branch of its choices. */
const isNoRace = (finding, { netlist }) =>
  finding.startsWith('environment') ||
  (finding.startsWith('missing-output') && netlist.gates.some(({ mutex }) => mutex));

describe('against brute force in integer time', { timeout: 1000 * CASES }, () => {
  const proven = [];
  const all = () => (proven.length > 0 ? proven : Object.assign(proven, [...provenDesigns()]));

  /** The verdicts of some random delays for each design, which meet what `pairsOf` gives. */
  function judge(pairsOf) {
    const verdicts = { pass: [], fail: [], limit: [] };
    for (const each of all()) {
      const pairs = pairsOf(each);
      for (let draw = 0; pairs && draw < DRAWS; draw++) {
        const { status, findings } = verifyDesign(
          withOtherDelays(each.design, pairs, dice(each.seed * DRAWS + draw)),
          SMALL,
        );
        const isExcused = status === 'fail' && findings.every((finding) => isNoRace(finding, each.design));
        verdicts[isExcused ? 'limit' : status].push(`seed ${each.seed}, draw ${draw}: ${findings}`);
      }
    }
    return verdicts;
  }

  test('no delays of gates that meet the orderings give a fault, and others do', () => {
    const { pass, fail } = judge(({ orderings }) => orderings.length > 0 && { orderings });
    expect(fail).toEqual([]);
    expect(pass.length).toBeGreaterThan(CASES / 10);
    const others = judge(({ orderings }) => orderings.length > 0 && { orderings: [] });
    expect(others.fail.length).toBeGreaterThan(pass.length / 10);
  });

  test('no delays of wires that meet the forks give a fault, and others do', () => {
    const { pass, fail } = judge(({ orderings, forks }) => forks && { orderings, forks });
    expect(fail).toEqual([]);
    expect(pass.length).toBeGreaterThan(CASES / 4);
    const others = judge(({ orderings, forks }) => forks && { orderings, forks: [] });
    expect(others.fail.length).toBeGreaterThan(pass.length / 10);
  });

  test('the proof fails without any one ordering', () => {
    for (const { seed, design, orderings } of all()) {
      const check = orderingVerifier.open(design, SMALL);
      const without = (left) => check.verify(orderings.filter((each) => each !== left)).verdict.status;
      expect(without(undefined), `seed ${seed}`).toBe('pass');
      expect(orderings.map(without), `seed ${seed}`).not.toContain('pass');
    }
  });
});

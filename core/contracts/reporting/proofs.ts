// What a stage that verifies a circuit tells the run, so that the run can tie the proof to what it ships.
import type { Question, StageResult } from '../../flow/stage.ts';
import { fingerprint, formatBounds, type Verdict } from '../../model/index.ts';

/** Enough of a hash to tell apart two modules of one name in a message. */
const HASH_DIGITS_SHOWN = 12;

function questionOf({ options = {}, modules = [], untimed }: Verdict): Question {
  const model = [
    ...(untimed ? ['with delays ignored'] : []),
    ...(options.glitches === 'outputs' ? ['with glitches allowed on inner nets'] : []),
    ...modules.map((module) => `with the module ${fingerprint(module).slice(0, HASH_DIGITS_SHOWN)}`).sort(),
  ];
  const separations = options.separations ?? [];
  return {
    ...(model.length > 0 && { model: model.join(', ') }),
    requirements: [
      ...(options.outputBounds && !untimed ? ["the specification's bounds on outputs"] : []),
      ...separations.map(({ from, to, within }) => `the separation ${formatBounds(within)} from ${from} to ${to}`),
    ],
  };
}

/** The question that a verdict answers and, for a pass, what it rests on: for the run, and as constraints.json. */
export function reportProof(verdict: Verdict): Pick<StageResult, 'question' | 'premises' | 'files'> {
  const { status, constraints } = verdict;
  const question = questionOf(verdict);
  if (status !== 'pass' || !constraints) return { question };
  return {
    question,
    premises: constraints.premises?.map(({ kind, statement }) => ({ kind, statement })),
    files: { 'constraints.json': `${JSON.stringify({ format: 1, ...constraints }, null, 2)}\n` },
  };
}

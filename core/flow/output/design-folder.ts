import { readdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { type Diagnostic, isStop, type Problem } from '../diagnostic.ts';
import { hashOf } from '../hash.ts';
import { type Arrangement, arrange, type DesignResult, shippedBy } from './arrange.ts';
import { inFolder, moveIn, whileLocked } from './atomic.ts';
import { bytesAt, entriesBetween, entryAt, inTheWay, type Ledger, ledgerText, readLedger, Survey } from './ledger.ts';
import type { ReadFiles } from './read-files.ts';
import { RESULT, readResult, resultText } from './result-file.ts';
import { inferDesignLedger } from './unrecorded.ts';

const LEDGER = '.written-by-rubato.json';

const noVerdict = (problem: Problem): DesignResult => ({
  status: 'error',
  metrics: {},
  diagnostics: [{ severity: 'error', ...problem }],
  files: {},
});

export const INCOMPLETE = noVerdict({
  code: 'output.incomplete',
  message: 'the run was stopped while it wrote this folder',
});

const SUPERSEDED = noVerdict({
  code: 'output.superseded',
  message: 'this point of the matrix was not part of the last run',
});

function surveyOf(folder: string, read: ReadFiles): Survey {
  const recorded = readLedger(join(folder, LEDGER));
  const inferred = (): Survey => new Survey(folder, inferDesignLedger(folder), read);
  if (!recorded) return inferred();
  const survey = new Survey(folder, recorded, read);
  if (survey.isOwn(RESULT) || !readResult(join(folder, RESULT))) return survey;
  // A result in Rubato's own layout that the ledger lacks comes from a version that keeps none.
  const text = String(bytesAt(join(folder, RESULT)));
  return text === `${JSON.stringify(JSON.parse(text.trimStart()), null, 2)}\n` ? inferred() : survey;
}

/** What is left of a result whose files cannot be written. */
function unwritten<Given extends DesignResult>(result: Given, problems: readonly Problem[]): Given {
  const errors = problems.map((problem): Diagnostic => ({ severity: 'error', ...problem }));
  return {
    ...result,
    status: result.status === 'fault' ? 'fault' : 'error',
    metrics: {},
    diagnostics: [...result.diagnostics, ...errors],
    premises: undefined,
    files: {},
    outdates: false,
  };
}

/** Removes what Rubato wrote for a point of an earlier matrix. Gives false if a circuit stays there. */
function retirePoint(folder: string, outdates: boolean, read: ReadFiles): boolean {
  if (!entryAt(folder)?.isDirectory()) return true;
  if (writeDesign(folder, { ...SUPERSEDED, outdates }, read).kept) return false;
  const survey = surveyOf(folder, read);
  if (survey.has(RESULT) && !survey.obstacle(RESULT)) rmSync(join(folder, RESULT));
  if ([...survey.ledger.files.keys()].some((name) => survey.has(name))) return false;
  rmSync(join(folder, LEDGER), { force: true });
  if (readdirSync(folder).length === 0) rmdirSync(folder);
  return true;
}

/**
 * All is written aside first, so a full disk spoils nothing. While files are moved in, result.json says so and the
 * ledger knows both the old and the new, so that a killed run leaves neither a wrong verdict nor a file of no owner.
 */
function carryOut(survey: Survey, plan: Arrangement, result: DesignResult, draft: string, read: ReadFiles): void {
  const { folder, ledger } = survey;
  const writesResult = !survey.obstacle(RESULT);
  const pending = resultText(INCOMPLETE);
  const final = resultText(result);
  const points = (result.points ?? []).map((point) => point.folder);
  const former = ledger.points.filter((name) => !points.includes(name));
  const ledgerWith = (texts: readonly string[], others: readonly string[]): Ledger => {
    const files = new Map(plan.entries);
    files.set(RESULT, { hashes: writesResult ? texts.map(hashOf) : (ledger.files.get(RESULT)?.hashes ?? []) });
    return { files, circuit: plan.circuit, points: [...points, ...others] };
  };
  for (const [name, text] of plan.write) writeFileSync(join(draft, name), text);
  writeFileSync(join(draft, RESULT), final);

  // A circuit that is half replaced has no roles, so that no later run keeps it.
  const next = ledgerWith([pending, final], former);
  const between = entriesBetween(ledger, next);
  for (const [name, entry] of plan.entries) if (plan.kept && entry.role) between.set(name, entry);
  moveIn(draft, join(folder, LEDGER), ledgerText({ ...next, files: between }));
  if (writesResult) moveIn(draft, join(folder, RESULT), pending);

  const outdates = shippedBy(result).length > 0 || result.outdates === true;
  const staying = former.filter((name) => !retirePoint(join(folder, name), outdates, read));
  for (const name of plan.remove) rmSync(join(folder, name), { force: true });
  for (const name of plan.write.keys()) renameSync(join(draft, name), join(folder, name));
  if (writesResult) renameSync(join(draft, RESULT), join(folder, RESULT));
  moveIn(draft, join(folder, LEDGER), ledgerText(ledgerWith([final], staying)));
}

function replace<Given extends DesignResult>(folder: string, given: Given, draft: string, read: ReadFiles): Given {
  const survey = surveyOf(folder, read);
  const wanted = arrange(survey, given);
  const atResult = survey.obstacle(RESULT);
  const obstacles = atResult ? [[RESULT, atResult] as const, ...wanted.obstacles] : wanted.obstacles;
  const problems = obstacles.map(([name, obstacle]) => inTheWay(relative('.', join(folder, name)), obstacle));
  const outcome = problems.length > 0 ? unwritten(given, problems) : given;
  const plan = outcome === given ? wanted : arrange(survey, outcome);
  const result = { ...outcome, kept: plan.kept };
  const neverUsed = survey.ledger.files.size === 0;
  if (!(atResult && neverUsed)) carryOut(survey, plan, result, draft, read);
  return result;
}

/** Where not even an error can be written, the earlier verdict can often still be removed. */
function removeVerdict(folder: string, read: ReadFiles): void {
  try {
    const survey = surveyOf(folder, read);
    for (const name of arrange(survey, INCOMPLETE).remove) rmSync(join(folder, name));
    if (!survey.obstacle(RESULT)) rmSync(join(folder, RESULT), { force: true });
  } catch {
    // The folder cannot be changed at all, and the run says so.
  }
}

/** Puts a result in a design's folder, and gives it as it was stored: as an error, if its files could not be. */
export function writeDesign<Given extends DesignResult>(
  folder: string,
  given: Given,
  read: ReadFiles,
): Given & Pick<DesignResult, 'kept'> {
  const write = (result: Given): Given =>
    inFolder(folder, (draft) => whileLocked(folder, draft, () => replace(folder, result, draft, read)));
  let result = given;
  // The second attempt writes only the error, for which there may be room.
  for (const last of [false, true]) {
    try {
      return write(result);
    } catch (error) {
      if (!isStop(error)) throw error;
      if (!last) result = unwritten(given, [error.diagnostic]);
    }
  }
  removeVerdict(folder, read);
  return result;
}

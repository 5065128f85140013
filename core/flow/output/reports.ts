import { rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { type Problem, Refusal } from '../diagnostic.ts';
import { inFolder, moveIn, whileLocked } from './atomic.ts';
import { type Entry, entriesBetween, inTheWay, ledgerText, readLedger, Survey } from './ledger.ts';
import type { ReadFiles } from './read-files.ts';
import { inferPluginReports, inferReportLedger } from './unrecorded.ts';

const LEDGER = '.reported-by-rubato.json';

/** Names that no design's folder may have: the files that lie beside those folders. */
export const RESERVED = ['index.html', 'junit.xml', 'summary.csv', LEDGER];

/** The files that reporters make of a whole batch, in the output folder. */
export class Reports {
  private readonly folder: string;
  private readonly read: ReadFiles;
  private readonly unrecorded: (name: string) => Entry | undefined;

  constructor(folder: string, read: ReadFiles) {
    this.folder = folder;
    this.read = read;
    this.unrecorded = readLedger(join(folder, LEDGER)) ? () => undefined : inferPluginReports(folder);
  }

  /** Removes the earlier reports. They stop being true as soon as one design is written anew. */
  withdraw(): void {
    const survey = this.survey([]);
    try {
      for (const name of survey.ledger.files.keys())
        if (!survey.obstacle(name)) rmSync(join(this.folder, name), { force: true });
    } catch {
      // The folder cannot be changed, which the first write will report.
    }
  }

  /** Writes all that it may, and then refuses the rest. */
  write(files: ReadonlyMap<string, string>): void {
    const { folder } = this;
    if (files.size === 0) return;
    const problems = inFolder(folder, (draft) => whileLocked(folder, draft, () => this.replace(files, draft)));
    if (problems.length > 0) throw new Refusal(problems);
  }

  private survey(names: readonly string[]): Survey {
    const recorded = readLedger(join(this.folder, LEDGER))?.files ?? new Map<string, Entry>();
    const files = new Map([...inferReportLedger(this.folder).files, ...recorded]);
    for (const name of names) {
      const entry = this.unrecorded(name);
      if (entry) files.set(name, entry);
    }
    return new Survey(this.folder, { files, points: [] }, this.read);
  }

  private replace(files: ReadonlyMap<string, string>, draft: string): Problem[] {
    const path = join(this.folder, LEDGER);
    const survey = this.survey([...files.keys()]);
    const entries = new Map([...survey.ledger.files].filter(([name]) => survey.has(name)));
    const changing = [...files].filter(([name, text]) => !survey.holds(name, text));
    const free = changing.filter(([name]) => !survey.obstacle(name));
    const problems = changing.flatMap(([name]) => {
      const obstacle = survey.obstacle(name);
      return obstacle ? inTheWay(relative('.', join(this.folder, name)), obstacle) : [];
    });
    for (const [name, text] of free) entries.set(name, { hashes: survey.claim(name, text) });
    const next = { files: entries, points: [] };
    moveIn(draft, path, ledgerText({ ...next, files: entriesBetween(survey.ledger, next) }));
    for (const [name, text] of free) moveIn(draft, join(this.folder, name), text);
    moveIn(draft, path, ledgerText(next));
    return problems;
  }
}

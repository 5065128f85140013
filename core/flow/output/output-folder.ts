import { basename, join } from 'node:path';
import type { Outcome } from '../outcome.ts';
import { distinctNames } from '../planning/session.ts';
import type { DesignResult } from './arrange.ts';
import { INCOMPLETE, writeDesign } from './design-folder.ts';
import { ReadFiles } from './read-files.ts';
import { RESERVED, Reports } from './reports.ts';

function folderName(path: string): string {
  const stem = basename(path)
    .replace(/\.gz$/i, '')
    .replace(/(?<=.)\.[^.]*$/, '');
  return /^\.*$|^\.rubato/.test(stem) ? `_${stem}` : stem.replace(/\p{Cc}/gu, '_');
}

/** The folder of each specification. */
export const folderNames = (specs: readonly string[]): string[] => distinctNames(specs.map(folderName), RESERVED);

/** The folder of `--out`, for the time of one run. */
export class OutputFolder {
  /** Absolute. */
  readonly path: string;
  readonly read = new ReadFiles();
  private readonly reports: Reports;
  private readonly written = new Set<string>();

  constructor(path: string) {
    this.path = path;
    this.reports = new Reports(path, this.read);
  }

  /** `folder` is that of a design, or of a point inside it. Gives the result as it was stored. */
  writeDesign<Given extends DesignResult>(folder: string, result: Given): Given & Pick<DesignResult, 'kept'> {
    if (this.written.size === 0) this.reports.withdraw();
    this.written.add(folder);
    return writeDesign(join(this.path, folder), result, this.read);
  }

  /** Takes back a design's verdict before the first point of its matrix is written. */
  beginMatrix(design: string, labels: readonly string[]): void {
    if (this.written.has(design)) return;
    this.writeDesign(design, { ...INCOMPLETE, points: labels.map((folder) => ({ folder })) });
  }

  writeReports(files: ReadonlyMap<string, string>): void {
    this.reports.write(files);
  }

  /** Records why a run ended early in the designs that it did not reach, so that none keeps an earlier verdict. */
  refuse(specs: readonly string[], reason: Outcome): void {
    this.read.add(specs);
    for (const name of folderNames(specs)) if (!this.written.has(name)) this.writeDesign(name, reason);
  }
}

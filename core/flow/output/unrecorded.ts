// Version 0.1.0 kept no ledger. What it wrote is known from result.json, from the content, and from the time.
import { join } from 'node:path';
import { hashOf } from '../hash.ts';
import { bytesAt, EMPTY_LEDGER, type Entry, entryAt, type Ledger, plainName } from './ledger.ts';
import { RESULT, readResult } from './result-file.ts';

/** The files of one run, or of one copy of its folder, are written within this time. FAT keeps none finer. */
const ONE_WRITE_MS = 2000;

/** These hold a circuit even where no stage says that it ships them. */
export const CIRCUIT_FILES = ['circuit.v', 'circuit.prs', 'netlist.json'];

const DESIGN_REPORT = /^(report\.html|trace-\d+\.vcd)$/;

const BATCH_REPORTS = new Map([
  [
    'junit.xml',
    /^<\?xml .*\n<testsuites (tests="\d+" failures="\d+" errors="\d+")>\n {2}<testsuite name=".*" \1>\n[\s\S]*<\/testsuites>\n$/,
  ],
  ['index.html', /<title>[^<]*: (\d+ of \d+ pass)<\/title>[\s\S]*<\/h1>\n<p>\1\.<\/p>[\s\S]*<\/html>\n$/],
  ['summary.csv', /^design,status(,[\w-]+\..*)?\n(.*,(pass|fail|error|limit|fault)(,[-+.\de]*)*\n)+$/],
]);

const writtenAt = (folder: string, name: string): number => entryAt(join(folder, name))?.mtimeMs ?? Number.NaN;

function entryOf(folder: string, name: string): Entry {
  const bytes = bytesAt(join(folder, name));
  return { hashes: bytes ? [hashOf(bytes)] : [] };
}

/** The ledger that a design's folder would have had. result.json was written last, so a newer file has been edited. */
export function inferDesignLedger(folder: string): Ledger {
  const result = readResult(join(folder, RESULT));
  if (!result) return EMPTY_LEDGER;
  const isPlain = (name: string): boolean => plainName.safeParse(name).success;
  const names = result.files.filter(isPlain);
  const ships = names.some((name) => CIRCUIT_FILES.includes(name));
  const files = new Map([[RESULT, entryOf(folder, RESULT)]]);
  for (const name of names) {
    const edited = writtenAt(folder, name) > writtenAt(folder, RESULT) + ONE_WRITE_MS;
    const role = CIRCUIT_FILES.includes(name) ? 'shipped' : 'companion';
    files.set(name, {
      hashes: edited ? [] : entryOf(folder, name).hashes,
      role: ships && !DESIGN_REPORT.test(name) ? role : undefined,
    });
  }
  const points = result.points.map((point) => point.folder).filter(isPlain);
  return { files, circuit: ships ? result.status : undefined, points };
}

/** The reports of the bundled reporters in an output folder. junit.xml was the last of them. */
export function inferReportLedger(folder: string): Ledger {
  const edited = (name: string): boolean => writtenAt(folder, name) > writtenAt(folder, 'junit.xml') + ONE_WRITE_MS;
  const own = [...BATCH_REPORTS].filter(
    ([name, form]) => form.test(String(bytesAt(join(folder, name)))) && !edited(name),
  );
  return { files: new Map(own.map(([name]) => [name, entryOf(folder, name)])), points: [] };
}

/**
 * Plugins' reporters wrote just after junit.xml. This gives the entry of a file from that moment, and is to be asked
 * only about a name that a reporter writes now.
 */
export function inferPluginReports(folder: string): (name: string) => Entry | undefined {
  const since = inferReportLedger(folder).files.has('junit.xml') ? writtenAt(folder, 'junit.xml') : Number.NaN;
  return (name) => {
    const delay = writtenAt(folder, name) - since;
    return !BATCH_REPORTS.has(name) && delay >= 0 && delay <= ONE_WRITE_MS ? entryOf(folder, name) : undefined;
  };
}

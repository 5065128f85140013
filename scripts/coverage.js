// Runs the tests, and prints the line coverage of core/ and plugins/. Arguments are passed on to Vitest.
// V8 counts in every process: unit tests on the source, and the command with its workers on the bundle.
// A line counts if a statement starts on it, and is covered if that statement ran in any process.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { mergeScriptCovs } from '@bcoe/v8-coverage';
import { parse } from 'acorn';
import { convert } from 'ast-v8-to-istanbul';
import { pluginFolders, ROOT, sourcesIn } from './layout.js';
import { stripTypes } from './source-hooks.js';

const THRESHOLD_PERCENT = 90;

const urlOf = (path) => pathToFileURL(join(ROOT, path)).href;

/** V8's counts for each script of the product, summed over all processes. */
function readCounts(folder) {
  const own = ['core/', 'plugins/', 'dist/'].map(urlOf);
  const counts = new Map();
  for (const name of readdirSync(folder)) {
    let scripts;
    try {
      scripts = JSON.parse(readFileSync(join(folder, name), 'utf8')).result;
    } catch {
      // Some tests kill a process, which may be writing its counts just then.
      continue;
    }
    for (const script of scripts.filter(({ url }) => own.some((prefix) => url.startsWith(prefix)))) {
      counts.set(script.url, mergeScriptCovs([counts.get(script.url) ?? [], script].flat()));
    }
  }
  return counts;
}

async function codeAt(url) {
  const path = fileURLToPath(url);
  if (path.endsWith('.ts')) return stripTypes(path, 'external');
  return { code: readFileSync(path, 'utf8'), map: readFileSync(`${path}.map`, 'utf8') };
}

/** Each statement of a script, as its source file, its line there, and whether it ran. */
async function statementsOf(coverage) {
  const { code, map } = await codeAt(coverage.url);
  const ast = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
  const sourceMap = JSON.parse(map);
  sourceMap.sources = sourceMap.sources.map((source) => fileURLToPath(new URL(source, coverage.url)));
  const files = await convert({ ast, code, coverage, sourceMap });
  return Object.values(files).flatMap(({ path, statementMap, s: runs }) =>
    Object.entries(statementMap).map(([id, { start }]) => ({ path, line: start.line, ran: runs[id] > 0 })),
  );
}

/** For each source file, whether each of its lines ran. A file that nothing loaded has all its lines too. */
async function linesOf(counts) {
  const sources = ['core', 'plugins'].flatMap(sourcesIn).filter((path) => !path.endsWith('.generated.ts'));
  const lines = new Map(sources.map((path) => [join(ROOT, path), new Map()]));
  for (const source of sources) {
    for (const { path, line } of await statementsOf({ url: urlOf(source), functions: [] }))
      lines.get(path).set(line, false);
  }
  for (const script of counts.values()) {
    for (const { path, line, ran } of await statementsOf(script))
      if (ran && lines.get(path)?.has(line)) lines.get(path).set(line, true);
  }
  return new Map(sources.map((path) => [path, [...lines.get(join(ROOT, path))]]));
}

function writeLcov(lines) {
  const records = [...lines].flatMap(([path, own]) => [
    `SF:${path}`,
    ...own.map(([line, ran]) => `DA:${line},${Number(ran)}`),
    'end_of_record',
  ]);
  mkdirSync(join(ROOT, 'coverage'), { recursive: true });
  writeFileSync(join(ROOT, 'coverage/lcov.info'), `${records.join('\n')}\n`);
}

/** Prints the coverage of a folder, and gives it in percent. */
function report(lines, folder) {
  const own = [...lines].flatMap(([path, each]) => (path.startsWith(`${folder}/`) ? each : []));
  const covered = own.filter(([, ran]) => ran).length;
  const percent = (100 * covered) / own.length;
  console.log(`${folder.padEnd(32)} ${percent.toFixed(1).padStart(5)}%  ${covered} of ${own.length} lines`);
  return percent;
}

const scratch = mkdtempSync(join(tmpdir(), 'rubato-coverage-'));
try {
  const { status } = spawnSync(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)], {
    cwd: ROOT,
    stdio: 'inherit',
    env: { ...process.env, NODE_V8_COVERAGE: scratch },
  });
  const lines = await linesOf(readCounts(scratch));
  writeLcov(lines);
  const parts = [...lines.keys()].flatMap((path) => /^core\/[^/]+(?=\/)/.exec(path) ?? []);
  for (const folder of [...new Set(parts), ...pluginFolders().sort()]) report(lines, folder);
  console.log();
  const low = ['core', 'plugins'].filter((folder) => report(lines, folder) < THRESHOLD_PERCENT);
  for (const folder of low) console.error(`${folder} is below ${THRESHOLD_PERCENT}%; coverage/lcov.info has each line`);
  process.exitCode = status === 0 && low.length === 0 ? 0 : 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

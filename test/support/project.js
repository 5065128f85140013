// A folder of its own for a test, and the command `rubato` in it.
import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CLI = join(ROOT, 'dist/core/cli/main.js');

export const example = (path) => readFileSync(join(ROOT, 'examples', path), 'utf8');

const { RUBATO_CACHE, GITHUB_ACTIONS, GITHUB_STEP_SUMMARY, ...ENVIRONMENT } = process.env;

/** The text of every file under a folder, by its path from there. */
export function readTree(folder) {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.sort().map((path) => [relative(folder, path), readFileSync(path, 'utf8')]));
}

/** Removed when the test ends. */
export function makeProject(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'rubato-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  const project = {
    folder,
    env: { ...ENVIRONMENT },
    path: (name) => join(folder, name),
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    json: (name) => JSON.parse(project.read(name)),
    tree: (name) => readTree(join(folder, name)),
    write(more) {
      for (const [name, content] of Object.entries(more)) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), content);
      }
    },
    exec(program, ...args) {
      const options = { cwd: folder, env: project.env, encoding: 'utf8', maxBuffer: 1 << 28, timeout: 280_000 };
      const { status, stdout, stderr } = spawnSync(program, args, options);
      return { status, stdout, output: `${stdout}${stderr}` };
    },
    rubato: (...args) => project.exec(process.execPath, CLI, ...args),
    /** Does not wait. `ended` gives the exit status. */
    start(...args) {
      const child = spawn(process.execPath, [CLI, ...args], { cwd: folder, env: project.env, stdio: 'ignore' });
      return { child, ended: new Promise((resolve) => child.on('exit', resolve)) };
    },
  };
  project.write(files);
  return project;
}

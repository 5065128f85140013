import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'rubato-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

export const read = (name) => readFileSync(join(folder, name), 'utf8');

export function write(name, text) {
  writeFileSync(join(folder, name), text);
  return name;
}

/** Linux counts processor time in hundredths of a second. */
const TICKS_PER_SECOND = 100;

/** The processor time of all commands that have ended, with their workers. */
function processorSeconds() {
  if (!existsSync('/proc/self/stat')) return Number.NaN;
  const [user, system] = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ').slice(13, 15);
  return (Number(user) + Number(system)) / TICKS_PER_SECOND;
}

/**
 * The wall time of a whole command and, on Linux, its processor time and peak memory; and as `early`, the time and
 * memory until it prints a mark.
 */
export function measure(program, args, mark) {
  const started = performance.now();
  const spent = processorSeconds();
  const child = spawn(program, args, { cwd: folder, stdio: ['ignore', 'pipe', 'ignore'] });
  const chunks = [];
  let megabytes = Number.NaN;
  const watch = setInterval(() => {
    try {
      megabytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1] / 1024;
    } catch {
      // The process has ended, or this is not Linux.
    }
  }, 20);
  const sofar = () => ({ seconds: (performance.now() - started) / 1000, megabytes });
  let early;
  child.stdout.on('data', (chunk) => {
    chunks.push(chunk);
    if (mark?.test(chunk)) early ??= sofar();
  });
  return new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (exit) => {
      clearInterval(watch);
      resolve({
        exit,
        ...sofar(),
        processor: processorSeconds() - spent,
        early,
        output: Buffer.concat(chunks).toString(),
      });
    });
  });
}

/** `rubato run`, with no cache unless one is asked for. Adds the results, and the metrics of the first. */
export async function rubato(flow, specs, { set = {}, flags = [], cache = false } = {}) {
  const settings = Object.entries(set).flatMap(([key, value]) => ['--set', `${key}=${JSON.stringify(value)}`]);
  const args = ['run', flow, ...[specs].flat(), '--json', ...settings, ...flags, ...(cache ? [] : ['--no-cache'])];
  const measured = await measure(process.execPath, [join(ROOT, 'dist/core/cli/main.js'), ...args]);
  const { status, designs } = JSON.parse(measured.output);
  return { ...measured, status, designs, metrics: designs[0].metrics };
}

export const cost = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${Math.round(megabytes)} MB`;

export const report = (...cells) => console.log(`| ${cells.join(' | ')} |`);

// node spice.mjs DIR SPEC.g: runs DIR/routed.sp in ngspice, with the wires of DIR/routed.spef, from several states at
// power-up. It fails unless the edges at the ports are those of the specification, which must be a single cycle.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [folder, specFile] = process.argv.slice(2);
const read = (name) => readFileSync(join(folder, name), 'utf8');
const BENCH = fileURLToPath(new URL('bench.cir', import.meta.url));

const SUPPLY = 1.8;
/** A signal has switched once it is this near to the other rail. */
const THRESHOLD = 0.35 * SUPPLY;
/** In seconds. The slowest answer takes about a quarter of this. */
const LONGEST_SILENCE = 2e-9;

/** The voltage of the nth net at power-up. Multiples of the golden ratio scatter evenly between the rails. */
const POWER_UPS = {
  low: () => 0,
  high: () => SUPPLY,
  scattered: (n) => SUPPLY * ((n * 0.618034) % 1),
};

/** The edges of the specification in their order, from the marked arc on. */
function readCycle(text) {
  const next = new Map([...text.matchAll(/^(\w+[+-]\S*) (\S+)$/gm)].map(([, from, to]) => [from, to]));
  const cycle = [/\.marking \{<.*,(.*)>\}/.exec(text)[1]];
  while (cycle.length < next.size) cycle.push(next.get(cycle.at(-1)));
  return cycle.map((transition) => transition.split('/')[0]);
}

function readWires(spef) {
  const names = new Map([...spef.split('*PORTS')[0].matchAll(/^(\*\d+) (\S+)$/gm)].map(([, key, name]) => [key, name]));
  return [...spef.matchAll(/^\*D_NET (\S+) (\S+)/gm)].map(([, key, picofarads]) => [names.get(key), picofarads]);
}

/** Gives the time and each signal's voltage at every step. */
function simulate(voltageOf) {
  const cells = read('routed.sp')
    .split('\n')
    .filter((line) => /^(\.include|X)/.test(line));
  const wires = readWires(read('routed.spef')).flatMap(([net, picofarads], n) => [
    `cwire${n} ${net} 0 ${picofarads}p`,
    `.ic v(${net})=${voltageOf(n)}`,
  ]);
  writeFileSync(join(folder, 'layout.sp'), `${[...cells, ...wires].join('\n')}\n`);
  rmSync(join(folder, 'waves.txt'), { force: true });
  const { error, stderr } = spawnSync('ngspice', ['-b', BENCH], { cwd: folder, encoding: 'utf8' });
  // ngspice also ends with status 0 when its analysis does not converge.
  if (error || /aborted/.test(stderr) || !existsSync(join(folder, 'waves.txt')))
    throw new Error(`ngspice has no result: ${error?.message ?? stderr}`);
  const [names, ...rows] = read('waves.txt')
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  return rows.map((row) => Object.fromEntries(names.map((name, column) => [name, Number(row[column])])));
}

/** Counts the edges from the release of the reset on, and throws at the first that is wrong or missing. */
function countEdges(steps, cycle) {
  // A signal whose first edge falls starts high.
  const isHigh = new Map(cycle.toReversed().map((edge) => [edge.slice(0, -1), edge.endsWith('-')]));
  const released = steps.slice(steps.findLastIndex(({ rst }) => rst > SUPPLY / 2));
  let count = 0;
  let latest = released[0].time;
  for (const step of released) {
    const expected = () => `${cycle[count % cycle.length]} is due at ${(step.time * 1e9).toFixed(2)} ns`;
    for (const [signal, high] of isHigh) {
      if (high ? step[signal] > THRESHOLD : step[signal] < SUPPLY - THRESHOLD) continue;
      const edge = signal + (high ? '-' : '+');
      if (edge !== cycle[count % cycle.length]) throw new Error(`${edge} comes where ${expected()}`);
      isHigh.set(signal, !high);
      latest = step.time;
      count++;
    }
    if (step.time - latest > LONGEST_SILENCE) throw new Error(`nothing happens, though ${expected()}`);
  }
  if (count < 2 * cycle.length) throw new Error(`the simulation ends after ${count} edges`);
  return count;
}

const cycle = readCycle(readFileSync(specFile, 'utf8'));
for (const [name, voltageOf] of Object.entries(POWER_UPS)) {
  try {
    console.log(`PASS from ${name} voltages: ${countEdges(simulate(voltageOf), cycle)} edges`);
  } catch (error) {
    console.log(`FAIL from ${name} voltages: ${error.message}`);
    process.exitCode = 1;
  }
}

// Random commands and edits in one folder. The test keeps its own account of which files are the user's.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { replay, run } from '../../../core/cli/run.ts';
import { dice } from '../../oracle/dice.js';
import { cases } from '../../support/cases.js';
import { makeProject, ROOT } from '../../support/project.js';
import { TOY_FILES } from '../../support/toy-flows.js';

const STEPS = 4;
const SPECS = ['a.g', 'b.g', 'spec/spec.g'];
const MAKING = ['big', 'small', 'sweep', 'best'];
const CIRCUIT = ['circuit.v', 'cells.v', 'constraints.json', 'spec.g'];
const TEMPTING = [
  'circuit.v',
  'cells.v',
  'constraints.json',
  'result.json',
  'report.html',
  'notes.txt',
  'kind=x/circuit.v',
];
const EXITS = { pass: 0, fail: 1, error: 2, limit: 3 };

/** Byte for byte, since some are archives. */
function snapshot(): Map<string, string> {
  const entries = readdirSync('.', { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name)).sort();
  return new Map(paths.map((path) => [path, readFileSync(path, 'latin1')]));
}

const designOf = (out, spec) => join(out, basename(spec, '.g'));
const within = (folder, path) => path.startsWith(`${folder}/`);

class Sequence {
  /** The paths of the files that the user made or edited. */
  readonly users = new Set<string>();
  readonly log: string[] = [];
  readonly roll;
  readonly out: string;
  /** Files of Rubato's that a command read, and so had to leave as they were, true or not. */
  readonly spared = new Map<string, string>();
  /** Whether run.tgz has one design. The replay of more would start processes. */
  replayable = false;
  serial = 0;

  constructor(seed: number) {
    this.roll = dice(seed);
    this.out = this.roll.pick(['out', 'out', '.']);
    for (const spec of SPECS) this.save(spec, 'pass');
  }

  save(path: string, word: string): void {
    this.log.push(`save ${path}: ${word}`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `${word} ${this.serial++}`);
    // A person takes longer between a run and an edit than this test does.
    utimesSync(path, new Date(), new Date(Date.now() + 60_000));
    this.users.add(path);
  }

  /** One of the things that a user does between two commands. */
  meddle(): void {
    const { roll, out } = this;
    const made = [...snapshot().keys()].filter((path) => !this.users.has(path) && !path.includes('by-rubato'));
    const design = designOf(out, roll.pick(SPECS));
    const choice = roll.below(10);
    if (choice < 5) this.save(roll.pick(SPECS), roll.pick(['pass', 'pass', 'pass', 'fail', 'error', 'limit']));
    else if (choice === 5) this.save(join(design, roll.pick(TEMPTING)), 'mine');
    else if (choice === 6) this.save(join(out, roll.pick(['index.html', 'junit.xml', 'summary.csv'])), 'mine');
    else if (made.length === 0) return;
    else if (choice === 7) this.save(roll.pick(made), 'edited');
    else if (choice === 8) this.remove(roll.pick(made));
    else this.dropLedgers(design, made);
  }

  remove(path: string): void {
    // With neither record left, Rubato cannot know any file there to be its own.
    if (basename(path) === 'result.json' && !existsSync(join(dirname(path), '.written-by-rubato.json'))) return;
    this.log.push(`remove ${path}`);
    rmSync(path, { force: true });
  }

  /** Leaves a folder as a version without ledgers would have, which never kept a file of an earlier run. */
  dropLedgers(design: string, made: readonly string[]): void {
    if (!made.includes(join(design, 'result.json'))) return;
    const { files, points, kept } = JSON.parse(readFileSync(join(design, 'result.json'), 'utf8'));
    const listed = (path) => [...files, 'result.json'].includes(path.slice(design.length + 1));
    if (points || kept || !made.filter((path) => within(design, path)).every(listed)) return;
    this.remove(join(design, '.written-by-rubato.json'));
    this.remove(join(this.out, '.reported-by-rubato.json'));
  }

  choose(present: readonly string[]) {
    const { roll } = this;
    const sometimes = (chance, value) => (roll.chance(chance) ? value : undefined);
    const anyFile = () => roll.pick(present.filter((path) => !path.includes('by-rubato')));
    const flow = roll.pick(['check', 'verify', 'verify', 'big', 'big', 'big', 'small', 'sweep', 'best']);
    const specs = roll.shuffle(SPECS).slice(0, roll.pick([1, 1, 2]));
    const [netlist, file] = [sometimes(0.25, anyFile()), sometimes(0.1, anyFile())];
    const set = [file && `judge.file=./${file}`, sometimes(0.1, 'no.such=1')].filter(Boolean);
    const lock = sometimes(0.15, roll.pick(['run.lock', anyFile()]));
    const archive = sometimes(0.06, roll.pick(['run.tgz', 'run.tgz', anyFile()]));
    const without = sometimes(0.2, [roll.pick(['html', 'junit'])]);
    const executor = sometimes(0.04, 'absent') ?? 'inline';
    const flags = { out: this.out, cache: false, netlist, set, lock, archive, without, executor };
    return { flow, specs, flags, read: [...specs, netlist, file].filter(Boolean) };
  }

  async command(): Promise<void> {
    const before = snapshot();
    if (before.has('run.tgz') && this.roll.chance(0.3) && this.replayable) return this.replay(before);
    const { flow, specs, flags, read } = this.choose([...before.keys()]);
    this.log.push(JSON.stringify([flow, specs, flags]));
    const exit = await run(`../${flow}.yaml`, specs, flags).catch(refused);
    const after = snapshot();
    this.checkFolder(before, after, read);
    if (after.get('run.tgz') !== before.get('run.tgz'))
      this.replayable = specs.length === 1 && !/sweep|best/.test(flow);

    const misnamed = (path, own) => path !== undefined && (path !== own || this.users.has(own) || read.includes(own));
    const doubtful = misnamed(flags.lock, 'run.lock') || misnamed(flags.archive, 'run.tgz');
    const binary = read.some((path) => path.endsWith('.tgz'));
    const isRefused = flags.set.includes('no.such=1') || flags.executor === 'absent';
    const exits: number[] = [];
    for (const spec of specs) {
      const design = designOf(this.out, spec);
      const wanted = isRefused ? 'error' : (before.get(spec)?.split(' ')[0] ?? '');
      const status = this.statusIn(design, after, read);
      const contested = [...this.users, ...read].some((path) => within(design, path));
      // Only a file in the way, or one that is no text, may turn a verdict into an error.
      if (status) expect(contested || doubtful || binary ? [wanted, 'error'] : [wanted]).toContain(status);
      exits.push(status ? EXITS[status] : EXITS.error);

      const circuit = (files) => CIRCUIT.map((name) => files.get(join(design, name)));
      const hasOwn = (name) => before.has(join(design, name)) && !this.users.has(join(design, name));
      const makes = MAKING.includes(flow) && (status === 'pass' || status === 'fail');
      // One point of a matrix may make a circuit while a file is in the way of another.
      const partly = contested && /sweep|best/.test(flow) && !isRefused && wanted !== 'error' && wanted !== 'limit';
      if (!makes && !partly && status && hasOwn('circuit.v')) expect(circuit(after)).toEqual(circuit(before));
      if (makes && status === 'pass' && flow !== 'sweep')
        expect(after.get(join(design, 'circuit.v'))).toBe(`circuit.v of ${before.get(spec)}`);
      if (makes && status === 'fail' && !contested) expect(after.has(join(design, 'circuit.v'))).toBe(false);
    }
    const mayBeRefused = doubtful || [...this.users, ...read].some((path) => !SPECS.slice(0, 2).includes(path));
    if (exit !== EXITS.error || !mayBeRefused) expect(exit).toBe(Math.max(...exits));
  }

  async replay(before): Promise<void> {
    this.log.push('replay');
    await replay('run.tgz', { out: this.out, jobs: 1 }).catch(refused);
    this.checkFolder(before, snapshot(), ['run.tgz']);
  }

  /** Undefined where result.json is not Rubato's to write. */
  statusIn(folder: string, files, read: readonly string[]): string | undefined {
    const path = join(folder, 'result.json');
    return this.users.has(path) || read.includes(path) || !files.has(path)
      ? undefined
      : JSON.parse(files.get(path)).status;
  }

  /** What must hold after any command. */
  checkFolder(before, after, read: readonly string[]): void {
    for (const path of [...this.users, ...read]) expect(after.get(path), path).toBe(before.get(path));
    for (const path of read) if (!this.users.has(path)) this.spared.set(path, before.get(path));
    const own = [...after].filter(([path]) => !this.users.has(path));
    for (const [path, text] of own) {
      const folder = dirname(path);
      expect(path).not.toMatch(/\.rubato-/);
      if (basename(path) === 'circuit.v') {
        const beside = own.filter(([other]) => dirname(other) === folder && CIRCUIT.includes(basename(other)));
        for (const [other, content] of beside) expect(content, other).toBe(text.replace('circuit.v', basename(other)));
      }
      if (this.isSpared(path, after)) continue;
      for (const [design, status] of claimsOf(path, text)) {
        const frozen = [design, dirname(design)].some((each) => this.isSpared(join(each, 'result.json'), after));
        const current = frozen ? undefined : this.statusIn(design, after, read);
        expect(status, `${path} on ${design}`).toBe(current ?? status);
      }
    }
  }

  isSpared(path: string, files): boolean {
    return this.spared.has(path) && this.spared.get(path) === files.get(path);
  }
}

/** Any other exception is a defect. */
function refused(error): number {
  if (error.status !== 'error') throw error;
  return EXITS.error;
}

/** The verdicts that a file gives, each with the folder whose result.json must say the same. */
function claimsOf(path: string, text: string): [string, string][] {
  const folder = dirname(path);
  const rows = (pattern): [string, string][] =>
    [...text.matchAll(pattern)].map(([, name, status]) => [join(folder, name.replaceAll('&#61;', '=')), status]);
  switch (basename(path)) {
    case 'report.html':
      return [[folder, /<title>.*: (\w+)<\/title>/.exec(text)?.[1] ?? '']];
    case 'summary.csv':
      return rows(/\n([^,]+),(\w+)/g);
    case 'index.html':
      return rows(/>([^<>]+)<\/a>.*?class="badge (\w+)"/g);
    case 'junit.xml':
      return rows(/ name="([^"]+)"><properties>.*<\/properties>()<\/testcase>/g).map(([design]) => [design, 'pass']);
    case 'result.json':
      // A point that passed belongs to a matrix that its design still lists.
      return basename(folder).startsWith('kind=') && JSON.parse(text).status === 'pass' && !listsPoints(dirname(folder))
        ? [[folder, 'no longer a point']]
        : [];
    default:
      return [];
  }
}

function listsPoints(design: string): boolean {
  const path = join(design, 'result.json');
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  return !text.startsWith('{') || 'points' in JSON.parse(text);
}

test('no sequence of commands costs a file, mixes two circuits or leaves a stale verdict', { timeout: 0 }, async () => {
  const project = makeProject(TOY_FILES);
  mkdirSync(project.path('node_modules'));
  symlinkSync(ROOT, project.path('node_modules/rubato-eda'), 'junction');
  const home = process.cwd();
  onTestFinished(() => process.chdir(home));
  for (const method of ['log', 'error'] as const) {
    const original = console[method];
    console[method] = () => {};
    onTestFinished(() => void Object.assign(console, { [method]: original }));
  }
  vi.stubEnv('GITHUB_ACTIONS', '');
  for (let seed = 0; seed < cases(160); seed++) {
    process.chdir(project.folder);
    rmSync('work', { recursive: true, force: true });
    mkdirSync('work');
    process.chdir('work');
    const sequence = new Sequence(seed);
    try {
      for (let step = 0; step < STEPS; step++) {
        await sequence.command();
        sequence.meddle();
      }
    } catch (cause) {
      throw new Error(`seed ${seed}:\n${sequence.log.join('\n')}`, { cause });
    }
  }
});

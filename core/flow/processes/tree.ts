import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** Enough for a tool to give back its licence or stop its container, and short beside a time limit. */
const TIME_TO_END_MS = 400;
const POLL_MS = 20;
/** A process that waits for a disk does not die at once, and is not waited for. */
const KILL_ROUNDS = 10;

interface Process {
  readonly pid: number;
  /** Its parent, and the leaders of its group and its session. The last two outlast the death of a parent. */
  readonly ties: readonly number[];
}

/** Each row has the id, the state and the ties of a process. */
function processRows(): string[][] {
  if (process.platform !== 'linux') {
    const table = execFileSync('ps', ['-A', '-o', 'pid=', '-o', 'state=', '-o', 'ppid=', '-o', 'pgid=']);
    return String(table)
      .trim()
      .split('\n')
      .map((line) => line.trim().split(/\s+/));
  }
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        // The fields follow the name of the program, which may hold anything.
        const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
        return [[pid, ...stat.slice(stat.lastIndexOf(')') + 2).split(' ', 4)]];
      } catch {
        return [];
      }
    });
}

function livingProcesses(): Process[] {
  return processRows()
    .filter(([, state]) => !state.startsWith('Z'))
    .map(([pid, , ...ties]) => ({ pid: Number(pid), ties: ties.map(Number) }));
}

/** Adds to `tree` all that its processes have started, and gives those that still live. */
function grow(tree: Set<number>): number[] {
  const living = livingProcesses();
  for (const member of tree) for (const { pid, ties } of living) if (ties.includes(member)) tree.add(pid);
  return living.map(({ pid }) => pid).filter((pid) => tree.has(pid));
}

function signal(pids: readonly number[], name: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, name);
    } catch {
      // It has just ended.
    }
  }
}

/** Ends a process and all that it started: by asking, and then by force. */
export async function endTree(root: number): Promise<void> {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(root), '/t', '/f']);
    return;
  }
  const tree = new Set([root]);
  signal(grow(tree), 'SIGTERM');
  const deadline = performance.now() + TIME_TO_END_MS;
  while (performance.now() < deadline && grow(tree).length > 0) await sleep(POLL_MS);
  for (let round = 0; round < KILL_ROUNDS; round++) {
    const left = grow(tree);
    if (left.length === 0) return;
    signal(left, 'SIGKILL');
    await sleep(POLL_MS);
  }
}

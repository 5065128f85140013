import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { Outcome } from '../outcome.ts';
import { entryPoint } from '../own-files.ts';
import { addressCap, flagsWithin } from './address-space.ts';
import { type Tether, tether } from './tether.ts';

/** A design mostly stops itself at its time limit, and keeps its metrics. It has this long to do so. */
const GRACE_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** Of this process's own flags, those that size its memory. Others, such as `--inspect`, cannot be shared. */
const INHERITED_FLAG = /^--(max[-_]\w+[-_]space[-_]size|stack[-_]size)=/;

const SERVER = fileURLToPath(entryPoint('core/flow/processes/serve'));

/** What the server says: that it has taken up an order, and then the outcome. */
export type Message = { readonly rubato: 'started' } | { readonly rubato: 'done'; readonly outcome: Outcome };

export interface Lost {
  readonly lost: 'limit' | 'fault';
  readonly reason: string;
}

export interface WorkerOptions {
  /** More flags for Node. */
  readonly flags?: readonly string[];
  /** Open files of this process, beyond the standard three, that the worker gets under the same numbers. */
  readonly descriptors?: readonly number[];
}

function outcomeFrom(child: ChildProcess, order: unknown, timeLimit?: number): Promise<Outcome | Lost> {
  return new Promise((resolve) => {
    let timer: NodeJS.Timeout | undefined;
    const settle = (result: Outcome | Lost): void => {
      clearTimeout(timer);
      child.off('message', hear).off('close', lose).off('error', lose);
      resolve(result);
    };
    const lose = (): void => settle({ lost: 'fault', reason: 'the worker ended without a result' });
    const stop = (): void => settle({ lost: 'limit', reason: `no verdict within ${timeLimit} s` });
    const hear = (message: Message): void => {
      if (message?.rubato === 'done') settle(message.outcome);
      else if (message?.rubato === 'started' && timeLimit !== undefined)
        timer = setTimeout(stop, Math.min(LONGEST_TIMER_MS, 1000 * timeLimit + GRACE_MS));
    };
    child.on('message', hear).on('close', lose).on('error', lose);
    if (child.connected) child.send({ order });
  });
}

/** Whether this process is the inside of a WorkerProcess. */
export const isWorkerProcess = (): boolean => process.argv[1] === SERVER;

/**
 * A process that turns the orders of a `Work` into outcomes, one at a time. It has this process's environment, is
 * stopped at the time limit whatever it is doing, and never outlives this process. After a loss another is started.
 */
export class WorkerProcess {
  private readonly module: string;
  private readonly options: WorkerOptions;
  private running: { readonly child: ChildProcess; readonly tether?: Tether } | undefined;

  constructor(module: string, options: WorkerOptions = {}) {
    this.module = module;
    this.options = options;
  }

  /** `timeLimit` is in seconds. */
  async run(order: unknown, timeLimit?: number): Promise<Outcome | Lost> {
    if (!this.running?.child.connected) this.running = this.start();
    const result = await outcomeFrom(this.running.child, order, timeLimit);
    if ('lost' in result) await this.end(0);
    return result;
  }

  close(): Promise<void> {
    return this.end(GRACE_MS);
  }

  /** An idle worker ends by itself once it is let go, unless a plugin holds it. */
  private async end(patienceMs: number): Promise<void> {
    const { child, tether } = this.running ?? {};
    this.running = undefined;
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    if (child.connected) child.disconnect();
    await once(child, 'exit', { signal: AbortSignal.timeout(patienceMs) }).catch(() => tether?.end());
  }

  private start(): NonNullable<WorkerProcess['running']> {
    const { flags = [], descriptors = [] } = this.options;
    const inherited = process.execArgv.filter((flag) => INHERITED_FLAG.test(flag));
    const files = Array.from({ length: Math.max(2, ...descriptors) + 1 }, (_, number) =>
      number <= 2 || descriptors.includes(number) ? number : 'ignore',
    );
    const child = fork(SERVER, [this.module], {
      execArgv: [...flags, ...inherited, ...flagsWithin(addressCap())],
      serialization: 'advanced',
      stdio: [...files, 'ipc'],
    });
    // An error between two orders shows as a lost connection at the next.
    child.on('error', () => {});
    const tied = child.pid === undefined ? undefined : tether(child.pid);
    child.on('exit', () => tied?.release());
    return { child, tether: tied };
  }
}

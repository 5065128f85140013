import { writeSync } from 'node:fs';
import { LimitError } from '../diagnostic.ts';
import type { Request } from '../request.ts';
import type { Progress } from '../stage.ts';

const INTERVAL_MS = { terminal: 250, lines: 10_000 };

/** Thrown past every stand-in stage, since what a run gives must not depend on the clock. */
export class OutOfTime extends LimitError {}

export function outOfTime({ timeLimit }: Request): OutOfTime {
  return new OutOfTime({
    code: 'run.time-limit',
    message: `no verdict within ${timeLimit} s`,
    hint: 'Raise --time-limit.',
  });
}

/** Keeps the time of one design, and tells of stages that take long. */
export class Watch {
  private readonly request: Request;
  private readonly design: string;
  private readonly started: number;
  private stage = { id: '', since: 0, told: 0 };
  private drawn = false;

  /** `spentMs` is what the design has used already, in another thread. */
  constructor(request: Request, design: string, spentMs = 0) {
    this.started = performance.now() - spentMs;
    this.request = request;
    this.design = design;
  }

  begin(id: string): void {
    const now = performance.now();
    this.stage = { id, since: now, told: now };
    this.checkTime();
  }

  checkTime(): void {
    const { timeLimit = Infinity } = this.request;
    if (performance.now() - this.started > 1000 * timeLimit) throw outOfTime(this.request);
  }

  tick({ count, unit }: Progress): void {
    this.checkTime();
    const { progress } = this.request;
    const now = performance.now();
    if (count === 0 || now - this.stage.told < INTERVAL_MS[progress ?? 'terminal']) return;
    this.stage.told = now;
    if (!progress) return;
    const rate = Math.round((1000 * count) / (now - this.stage.since));
    const megabytes = Math.round(process.memoryUsage.rss() / 2 ** 20);
    const line = `${this.design}: ${this.stage.id}: ${count} ${unit}, ${rate}/s, ${megabytes} MB`;
    this.drawn = progress === 'terminal';
    this.write(this.drawn ? `\r\x1b[K${line.slice(0, 79)}` : `${line}\n`);
  }

  end(): void {
    if (this.drawn) this.write('\r\x1b[K');
    this.drawn = false;
  }

  /** The stream's own writes would wait for the stage to yield. */
  private write(text: string): void {
    try {
      writeSync(2, text);
    } catch {
      // Progress is not worth a failed run.
    }
  }
}

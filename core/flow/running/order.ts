// What is sent to a worker, and what a thread sends back for a task. Both are plain data.
import type { Problem } from '../diagnostic.ts';
import type { Request } from '../request.ts';
import type { Job } from './design.ts';
import type { Answered } from './step-result.ts';

export interface Order {
  readonly request: Request;
  readonly job: Job;
  /** How many threads a lone design may share its tasks among. */
  readonly threads?: number;
}

export type TaskReply =
  | { readonly results: unknown[]; readonly asked: readonly Answered[] }
  | { readonly stop: 'error' | 'limit' | 'time'; readonly problem: Problem };

import { spawn } from 'node:child_process';
import { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { entryPoint } from '../own-files.ts';
import { endTree } from './tree.ts';

/** A line means that all is well. Without one, the pipe was closed by the end of the process that held it. */
const WAIT_FOR_END = 'read line || exec "$@"';

/**
 * Has a program run when this process ends, however it ends: no handler runs after SIGKILL, nor while a stage is busy.
 * Gives the function that calls this off. On Windows, where children end with their parent, it does nothing.
 */
export function runAtExit(command: readonly string[]): () => void {
  if (process.platform === 'win32') return () => {};
  // In a session of its own, the Ctrl-C that ends this process does not reach it.
  const waiter = spawn('/bin/sh', ['-c', WAIT_FOR_END, 'rubato', ...command], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // The work itself does not need the waiter, and goes on without it.
  waiter.on('error', () => {});
  waiter.stdin?.on('error', () => {});
  waiter.unref();
  if (waiter.stdin instanceof Socket) waiter.stdin.unref();
  return () => {
    if (waiter.stdin?.writable) waiter.stdin.end('\n');
  };
}

export interface Tether {
  /** Ends the child now, with all that it started. */
  end(): Promise<void>;
  /** To be called once the child has ended, since its id may then be given to another process. */
  release(): void;
}

/** Sees that a child, and all that it starts, does not outlive this process. */
export function tether(pid: number): Tether {
  const script = fileURLToPath(entryPoint('core/flow/processes/end-tree'));
  const release = runAtExit([process.execPath, script, String(pid)]);
  return { end: () => endTree(pid).finally(release), release };
}

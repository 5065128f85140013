import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Outcome } from './flow/outcome.ts';
import { openSession } from './flow/planning/session.ts';
import type { Plugin } from './flow/plugin.ts';
import { runDesign } from './flow/running/design.ts';
import { outcomeOfError } from './flow/running/worker.ts';

export interface Trial {
  /** The name of a built-in flow, or the text or the data of one. */
  readonly flow: string | object;
  /** The text of the specification. */
  readonly spec: string;
  /** The name of its file, `spec.g` by default. */
  readonly name?: string;
  readonly plugins?: readonly Plugin[];
  /** Options, as `--set` gives them. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** More files beside the specification, by name. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  /** The one among them that is `--netlist`. */
  readonly netlist?: string;
}

/** Runs a flow on one specification in this process, with no cache and no report, and leaves no file behind. */
export async function runFlow({
  flow,
  spec,
  name = 'spec.g',
  plugins,
  set = {},
  files,
  netlist,
}: Trial): Promise<Outcome> {
  const cwd = mkdtempSync(join(tmpdir(), 'rubato-'));
  const named = typeof flow === 'string' && /^[\w-]+$/.test(flow);
  const text = typeof flow === 'string' ? flow : JSON.stringify(flow);
  try {
    for (const [file, content] of Object.entries({ ...files, [name]: spec, 'flow.yaml': text })) {
      mkdirSync(dirname(join(cwd, file)), { recursive: true });
      writeFileSync(join(cwd, file), content);
    }
    const overrides = Object.entries(set).map(([key, value]) => ({ key, value, folder: cwd }));
    const request = {
      cwd,
      flow: named ? flow : 'flow.yaml',
      netlist,
      overrides,
      plugins: [],
      skip: [],
      without: ['html'],
    };
    return await runDesign(await openSession(request, plugins), { spec: join(cwd, name), name, point: 0 });
  } catch (error) {
    return outcomeOfError(error);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

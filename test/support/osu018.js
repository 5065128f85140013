// The cell library osu018, as Debian's qflow-tech-osu018 installs it.
import { existsSync } from 'node:fs';

const stem = '/usr/share/qflow/tech/osu018/osu018_stdcells';

/** Its Liberty file and Verilog models. A test that needs them is skipped without, unless RUBATO_NO_SKIPS is set. */
export const osu018 = existsSync(`${stem}.lib`) ? { liberty: `${stem}.lib`, verilog: `${stem}.v` } : undefined;
if (!osu018 && process.env.RUBATO_NO_SKIPS) throw new Error('osu018 is not installed, and skipping is forbidden');

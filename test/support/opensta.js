// Runs the SDC and signoff.tcl of a flow in OpenSTA.
import { findProgram } from './programs.js';
import { makeProject } from './project.js';

export const hasOpenSta = Boolean(findProgram('sta'));

const REPORT = 'report_checks -path_delay min_max -through [get_pins */*] -group_count 100000 -format end -digits 6';

/**
 * `files` has circuit.v, constraints.sdc, signoff.tcl and the library. The commands run after the SDC. Gives the verdict
 * on each limit of the SDC, each line of the script, and the three counts of its last line.
 */
export function inOpenSta(files, commands = [], library = 'l.lib') {
  const script = [
    `read_liberty {${library}}`,
    'read_verilog circuit.v',
    `link_design ${/^module (\w+)/m.exec(files['circuit.v'])[1]}`,
    'read_sdc constraints.sdc',
    ...commands,
    REPORT,
    'source signoff.tcl',
  ];
  const project = makeProject({ ...files, 'run.tcl': script.join('\n') });
  const { output, stdout } = project.exec('sta', '-no_splash', '-exit', 'run.tcl');
  const last = /^orderings: (\d+) met, (\d+) violated, (\d+) not found$/.exec(stdout.trimEnd().split('\n').at(-1));
  const all = (pattern) => [...stdout.matchAll(pattern)].map(({ groups }) => ({ ...groups }));
  return {
    output,
    project,
    limits: all(/^(?<instance>\w+)\/.*\((?<verdict>MET|VIOLATED)\)$/gm),
    lines: all(/^(?<verdict>met|violated|not found) +(?<text>.*)$/gm),
    counts: last?.slice(1).map(Number),
  };
}

export const verdictsOf = (rows) => [...new Set(rows.map(({ verdict }) => verdict))].sort();

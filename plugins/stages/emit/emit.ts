// Decides which files a set of equations or a netlist is written to.
import type { Diagnostic, NetlistFormat } from 'rubato-eda';
import {
  type Assumption,
  assumableBounds,
  isUnbounded,
  type Library,
  type Logic,
  logicNetlist,
  type Net,
  type Netlist,
  namesRead,
  sameBounds,
} from 'rubato-eda/model';
import { writeCellModels } from './cell-models.ts';
import { writeCircuit } from './circuit.ts';
import { asCells, writeDesign } from './design.ts';
import { writeEquations } from './equations.ts';
import { writeRules } from './rules.ts';
import { findReset } from './start.ts';
import { findStructure } from './structure.ts';
import { writeTestbench } from './testbench.ts';

/** The netlist's assumptions, and the flow's default delays, which a reader of the user's file cannot know. */
function verifiedEnvironment(spec: Net, netlist: Netlist, diagnostics: Diagnostic[]): Assumption[] {
  const assumed = new Set(netlist.environment.map(({ transition }) => transition));
  const environment = [...netlist.environment];
  for (const transition of spec.transitions) {
    const { name, rules, origin } = transition;
    const enabling = rules.filter(({ check }) => !check);
    const given = enabling.find(({ defaulted, delay }) => defaulted && !isUnbounded(delay));
    if (!given || !assumableBounds(spec, transition) || assumed.has(name)) continue;
    if (enabling.every(({ delay }) => sameBounds(delay, given.delay))) {
      environment.push({ transition: name, delay: given.delay });
    } else {
      const message = `${name} was verified with a default delay on only some of its arcs, which netlist.json leaves out`;
      const hint = 'Write those delays into the specification.';
      diagnostics.push({ severity: 'warning', code: 'emit.mixed-delays', message, hint, ...origin });
    }
  }
  return environment;
}

function unusedInputs({ inputs, gates }: Netlist): Diagnostic[] {
  const read = new Set(gates.flatMap(namesRead));
  const unused = inputs.filter((name) => !read.has(name));
  const message = `no gate reads the input${unused.length > 1 ? 's' : ''} ${unused.join(', ')}; unused ports stay`;
  return unused.length > 0 ? [{ severity: 'info', code: 'emit.unused-input', message }] : [];
}

function designFiles(net: Net, netlist: Netlist, library?: Library): Record<string, string> {
  if (!net.datapath) return {};
  const built = library ? { netlist, library } : asCells(netlist);
  const structure = findStructure(built.netlist, built.library);
  // The datapath is written with 1 ns for a unit of the specification, and so the control is too.
  const control = `${writeCircuit(net, built.netlist, structure)}\n${writeCellModels(structure, 1)}`;
  return writeDesign(net.datapath, built.netlist, structure, control, findReset(net, built.netlist));
}

export function emitLogic(net: Net, logic: Logic): { files: Record<string, string>; diagnostics: Diagnostic[] } {
  const gates = logicNetlist(net, logic);
  const diagnostics = unusedInputs(gates);
  const netlist = { ...gates, environment: verifiedEnvironment(net, gates, diagnostics) };
  const rules = writeRules(netlist, Infinity) ?? '';
  const behavioural = writeCircuit(net, netlist, findStructure(netlist, undefined));
  return {
    files: {
      'circuit.prs': rules,
      'circuit.eqn': writeEquations(netlist),
      'circuit.v': behavioural,
      ...designFiles(net, netlist),
    },
    diagnostics,
  };
}

export function emitNetlist(
  spec: Net,
  given: Netlist,
  /** `usual` has the delays that a reader of the Verilog would give the cells. */
  { library, usual }: { library?: Library; usual: Netlist },
  rulesFile: string,
  json: NetlistFormat,
): { files: Record<string, string>; diagnostics: Diagnostic[] } {
  const diagnostics = unusedInputs(given);
  const netlist = { ...given, environment: verifiedEnvironment(spec, given, diagnostics) };
  const structure = findStructure(netlist, library);
  const strays = new Set(structure.assignments.flatMap(({ cell }) => cell ?? []));
  if (strays.size > 0) {
    const message = `circuit.v states the functions of ${[...strays].join(', ')}, which are not the library's cells`;
    diagnostics.push({ severity: 'warning', code: 'emit.not-a-cell', message });
  }
  if (spec.datapath && netlist.reset) {
    const message = 'only the control is made of cells; the datapath in design.v is behavioural, and not verified';
    const hint = `Build it to the bounds in bundling.json, and lead ${netlist.reset.net} to its matched delays and variables.`;
    diagnostics.push({ severity: 'warning', code: 'emit.datapath', message, hint });
  }
  const rules = writeRules(netlist);
  if (rules === undefined) {
    const message = `${rulesFile} is not written: a gate has too many product terms`;
    diagnostics.push({ severity: 'warning', code: 'emit.no-rules', message });
  }
  const nanoseconds = library?.nanoseconds ?? 1;
  const files = {
    'netlist.json': json.write?.(netlist) ?? '',
    'circuit.v': writeCircuit(spec, netlist, structure, { usual, nanoseconds }),
    'cells.v': writeCellModels(structure, nanoseconds),
    'testbench.v': writeTestbench(spec, netlist, structure, nanoseconds),
    ...designFiles(spec, netlist, library),
    ...(rules !== undefined && { [rulesFile]: rules }),
  };
  return { files, diagnostics };
}

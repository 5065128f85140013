// Reads structural Verilog: parses it, finds the top module and elaborates that.
import { type GateDraft, Locator, type NetlistSetting, type ReadNetlist, type SourceFile, suggest } from 'rubato-eda';
import { type Bit, constant, namesRead, type Port } from 'rubato-eda/model';
import { DelayScale } from './delays.ts';
import { Elaboration } from './elaborate.ts';
import { announceRemarks, RemarkBook } from './remarks.ts';
import { bitsOf, type Scope } from './scope.ts';
import { parseVerilog } from './syntax.ts';
import type { Module } from './tree.ts';

/** Rubato's own Verilog writes one unit of the specification as 1 ns, whatever the library. */
const WRITTEN_BY_RUBATO = /^\s*\/\/ Written by Rubato\..*\s+`timescale 1ns \/ 1fs/;

function findTop(modules: readonly Module[], { top, spec }: NetlistSetting, locator: Locator): Module {
  const used = new Set(modules.flatMap(({ items }) => items.flatMap((item) => ('type' in item ? item.type : []))));
  const roots = modules.filter(({ name, items }) =>
    top === undefined ? !used.has(name) && (items.length > 0 || modules.length === 1) : name === top,
  );
  const chosen = roots.length === 1 ? roots[0] : roots.find(({ name }) => name === spec.name);
  if (chosen) return chosen;
  const message = top === undefined ? 'no one module is the top' : `there is no module ${top}`;
  const names = modules.map(({ name }) => name);
  throw locator.error(
    modules[0].at,
    'netlist.invalid',
    message,
    `Set netlist.top. ${suggest(top ?? spec.name, names)}`,
  );
}

function modulesByName(modules: readonly Module[], locator: Locator): Map<string, Module> {
  const byName = new Map<string, Module>();
  for (const module of modules) {
    if (byName.has(module.name))
      throw locator.error(module.at, 'netlist.invalid', `the module ${module.name} is defined twice`);
    byName.set(module.name, module);
  }
  return byName;
}

function portsOf(scope: Scope, locator: Locator): Port[] {
  return [...scope.module.nets].flatMap(([name, { direction, range, at }]) =>
    direction
      ? bitsOf(name, range).map((bit) => ({ name: scope.ownName(bit), direction, origin: locator.origin(at) }))
      : [],
  );
}

/** The ports that do more than feed supply pins. A cell whose supply switches is outside the model. */
function withoutPowerPorts(
  ports: readonly Port[],
  { gates, supplies }: Elaboration,
  { spec }: NetlistSetting,
  locator: Locator,
): Port[] {
  const switching = new Set([
    ...spec.signals.map(({ name }) => name),
    ...gates.filter((gate) => !gate.alias && namesRead(gate).length > 0).map(({ output }) => output),
  ]);
  for (const [net, at] of supplies)
    if (switching.has(net)) throw locator.error(at, 'netlist.invalid', `${net} is a signal, and is on a supply pin`);
  const used = new Set(gates.flatMap((gate) => [gate.output, ...namesRead(gate)]));
  return ports.filter(({ name }) => !supplies.has(name) || used.has(name));
}

export function readVerilog(source: SourceFile, setting: NetlistSetting): ReadNetlist {
  const locator = new Locator(source);
  const { modules, comments } = parseVerilog(locator);
  const { library } = setting;
  const nanoseconds = WRITTEN_BY_RUBATO.test(source.text) ? 1 : (setting.nanoseconds ?? library.nanoseconds ?? 1);
  const remarks = new RemarkBook(modules, comments, locator);
  const definitions = {
    modules: modulesByName(modules, locator),
    library,
    delays: new DelayScale(modules, nanoseconds, locator),
    remarksOf: (module: Module) => remarks.of(module),
  };
  const top = findTop(modules, setting, locator);
  const elaboration = new Elaboration(definitions, locator);
  const declared = portsOf(elaboration.expandTop(top), locator);
  const ports = withoutPowerPorts(declared, elaboration, setting, locator);
  announceRemarks(remarks.read, top, locator);

  const { values, instances, passive } = elaboration;
  const { environment, reset } = remarks.of(top);
  const inputs = ports.flatMap(({ name, direction }) => (direction === 'input' ? name : []));
  const gates = elaboration.gates.map((gate): GateDraft => ({ ...gate, initial: values.get(gate.output) }));
  if (reset) {
    if (!inputs.includes(reset.net))
      throw locator.error(reset.at, 'netlist.invalid', `the reset ${reset.net} is no input of ${top.name}`);
    const released = constant(reset.active ? 0 : 1);
    gates.push({ output: reset.net, function: released, rise: [0, 0], fall: [0, 0], origin: locator.origin(reset.at) });
  }
  return {
    name: top.name,
    inputs,
    ports,
    inputValues: inputs.flatMap((name): [string, Bit][] => (values.has(name) ? [[name, values.get(name) ?? 0]] : [])),
    gates,
    environment: environment.map(({ transition, delay }) => ({ transition, delay })),
    reset: reset && { net: reset.net, active: reset.active },
    instances,
    ...(passive.length > 0 && { passive }),
    diagnostics: locator.diagnostics,
  };
}

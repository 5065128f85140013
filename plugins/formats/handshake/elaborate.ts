// Reads a handshaking expansion with its includes, and flattens its modules into one net.
import {
  type FindInclude,
  Locator,
  type ReadSpec,
  type SourceFile,
  type StageContext,
  splitFileName,
  suggest,
} from 'rubato-eda';
import { type Bit, NetBuilder, type Origin, type Signal, substitute, variable } from 'rubato-eda/model';
import { parseProgram } from './parser.ts';
import type { Module, Name, Port } from './program.ts';
import { UnitCompiler } from './unit.ts';

/** Far beyond any real design. It ends a file that includes itself, or a module that holds itself. */
const DEEPEST = 64;
/** Keeps a small file with a deep hierarchy from filling the memory. */
const MOST_INSTANCES = 100_000;

/** A wire of the whole design, with what the modules that it passes through say of it. */
interface Wire {
  readonly name: string;
  readonly origin: Origin;
  readonly declarations: { readonly port: Port; readonly path: string }[];
}

interface Instance {
  readonly module: Module;
  readonly path: string;
  readonly wires: Map<string, Wire>;
}

async function readModules(
  source: SourceFile,
  include: FindInclude,
  modules: Map<string, Module>,
  seen: Set<string>,
  depth = 0,
): Promise<{ locator: Locator; top?: Module }> {
  const locator = new Locator(source);
  const { includes, modules: own } = parseProgram(locator);
  seen.add(source.name);
  for (const { text, at } of includes) {
    const { extension } = splitFileName(source.name);
    let found: SourceFile | undefined;
    for (const name of [`${text}.${extension}`, `${text}.csp`, `${text}.hse`]) found ??= await include(name, source);
    if (!found)
      throw locator.error(
        at,
        'handshake.undeclared',
        `cannot find ${text}.csp or ${text}.hse`,
        'Name its folder in parse.includePath.',
      );
    if (depth >= DEEPEST) throw locator.error(at, 'handshake.too-big', `includes nest more than ${DEEPEST} deep`);
    if (!seen.has(found.name)) await readModules(found, include, modules, seen, depth + 1);
  }
  for (const module of own) {
    const { text, at } = module.name;
    if (modules.has(text.toLowerCase()))
      locator.warn(at, 'handshake.doubtful', `the module ${text} replaces an earlier one of that name`);
    modules.set(text.toLowerCase(), module);
  }
  return { locator, top: own.at(-1) };
}

function instantiate(top: Module, modules: ReadonlyMap<string, Module>): { instances: Instance[]; wires: Wire[] } {
  const instances: Instance[] = [];
  const wires: Wire[] = [];
  const add = (module: Module, path: string, given: Map<string, Wire>, depth: number): void => {
    const { locator } = module;
    const wireOf = ({ text, at }: Name): Wire => {
      const wire = given.get(text.toLowerCase()) ?? {
        name: path ? `${path}.${text}` : text,
        origin: locator.origin(at),
        declarations: [],
      };
      if (!given.has(text.toLowerCase())) wires.push(wire);
      given.set(text.toLowerCase(), wire);
      return wire;
    };
    instances.push({ module, path, wires: given });
    for (const port of module.ports.values()) wireOf(port.name).declarations.push({ port, path });
    const names = new Set<string>();
    for (const unit of module.units.filter((each) => each.kind === 'instance')) {
      const child = modules.get(unit.module.text.toLowerCase());
      if (!child)
        throw locator.error(
          unit.module.at,
          'handshake.undeclared',
          `there is no module ${unit.module.text}`,
          suggest(unit.module.text, modules.keys()),
        );
      if (depth >= DEEPEST || instances.length >= MOST_INSTANCES)
        throw locator.error(
          unit.name.at,
          'handshake.too-big',
          `${unit.module.text} contains itself, or there are too many instances`,
        );
      const used = new Set([
        ...child.ports.keys(),
        ...child.units.flatMap((each) =>
          each.kind === 'instance' ? each.ports.map(([, { text }]) => text.toLowerCase()) : [],
        ),
      ]);
      for (const [{ text, at }] of unit.ports) {
        if (!used.has(text.toLowerCase()))
          locator.warn(
            at,
            'handshake.undeclared',
            `the module ${child.name.text} has no port ${text}`,
            suggest(text, used),
          );
      }
      let name = unit.name.text;
      while (names.has(name)) name += '_';
      names.add(name);
      add(
        child,
        path ? `${path}.${name}` : name,
        new Map(unit.ports.map(([formal, actual]) => [formal.text.toLowerCase(), wireOf(actual)])),
        depth + 1,
      );
    }
  };
  add(top, '', new Map(), 0);
  return { instances, wires: wires.filter(({ declarations }) => declarations.length > 0) };
}

/** The top module has the last word on a wire, and after it the module that drives it. */
function signalOf({ name, origin, declarations }: Wire): Signal {
  const top = declarations.find(({ path }) => path === '');
  const driver = declarations.findLast(({ port }) => port.kind === 'output');
  const initial: Bit =
    [top, driver, ...declarations].find((each) => each?.port.initial !== undefined)?.port.initial ?? 0;
  return {
    name,
    kind: top?.port.kind ?? (driver ? 'output' : 'input'),
    initial,
    origin,
    ...(driver?.path && { module: driver.path }),
  };
}

export async function readProgram(source: SourceFile, _: StageContext, include: FindInclude): Promise<ReadSpec> {
  const modules = new Map<string, Module>();
  const { locator, top } = await readModules(source, include, modules, new Set());
  if (!top) throw locator.error(0, 'handshake.syntax', 'the file has no module');
  const { instances, wires } = instantiate(top, modules);
  const signals = wires.map(signalOf);
  const indices = new Map(wires.map((wire, index) => [wire, index]));
  const builder = new NetBuilder();
  for (const { module, path, wires: own } of instances) {
    const find = ({ text, at }: Name) => {
      const wire = own.get(text.toLowerCase());
      const index = wire && indices.get(wire);
      if (!wire || index === undefined)
        throw module.locator.error(
          at,
          'handshake.undeclared',
          `the signal ${text} is not declared`,
          suggest(
            text,
            [...module.ports.values()].map(({ name }) => name.text),
          ),
        );
      const delays =
        module.ports.get(text.toLowerCase())?.delays ??
        (module.ports.has(text.toLowerCase())
          ? undefined
          : wire.declarations.find(({ port }) => port.delays)?.port.delays);
      return { index, name: wire.name, delays };
    };
    for (const [at, unit] of module.units.entries()) {
      const twin = module.units.findIndex(({ name }) => name.text === unit.name.text) < at;
      const compiler = new UnitCompiler({
        builder,
        module: path,
        label: `${path && `${path}.`}${unit.name.text}${twin ? at : ''}`,
        signalOf: find,
        initialOf: (signal) => signals[signal].initial,
        guardOf: (level, offset) =>
          substitute(level, (text) =>
            variable(
              /^maybe/i.test(text) && !own.has(text.toLowerCase())
                ? text.toLowerCase()
                : find({ text, at: offset }).name,
            ),
          ),
        originOf: (offset) => module.locator.origin(offset),
        error: (offset, code, message) => module.locator.error(offset, code, message),
      });
      if (unit.kind === 'process' || (unit.kind === 'testbench' && path === '')) compiler.process(unit.body);
      else if (unit.kind === 'gate') compiler.gate(unit.name, unit.clauses);
      else if (unit.kind === 'constraint') compiler.constraint(unit.clauses);
    }
  }
  const net = builder.finish(top.name.text, signals);
  const idle = net.transitions.filter(({ rules }) => rules.every(({ check }) => check)).slice(0, 20);
  const warnings = idle.map(
    ({ name, origin }) =>
      ({
        severity: 'warning',
        code: 'handshake.never-fires',
        message: `no process makes the edge ${name}`,
        ...origin,
      }) as const,
  );
  const locators = new Set([locator, ...instances.map(({ module }) => module.locator)]);
  return { net, diagnostics: [...[...locators].flatMap(({ diagnostics }) => diagnostics), ...warnings] };
}

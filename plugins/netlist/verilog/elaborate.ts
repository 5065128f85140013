import { type GateDraft, Locator, type NetlistSetting, type ReadNetlist, type SourceFile, suggest } from 'rubato-eda';
import {
  and,
  type Bit,
  builtInMutexes,
  type Cell,
  constant,
  type Formula,
  formatFormula,
  nameSupply,
  namesRead,
  not,
  or,
  rewire,
  UNBOUNDED,
  variable,
  verilogName,
  xor,
} from 'rubato-eda/model';
import { type Remarks, readRemarks } from './remarks.ts';
import { bitNames, Scope } from './scope.ts';
import { type Instance, type Module, parseVerilog } from './syntax.ts';

const DEEPEST_HIERARCHY = 100;
const MOST_BITS = 10_000_000;
const SUPPLY = /^(v|gnd|dvdd|dvss)(dd|ss|cc|pwr|gnd|pb|nb)?\w?$/i;

const PRIMITIVES = new Map<string, (inputs: readonly Formula[]) => Formula>([
  ['and', and],
  ['or', or],
  ['xor', xor],
  ['buf', and],
  ['nand', (inputs) => not(and(inputs))],
  ['nor', (inputs) => not(or(inputs))],
  ['xnor', (inputs) => not(xor(inputs))],
  ['not', (inputs) => not(and(inputs))],
]);

/** Flattens a hierarchy into gates. */
class Elaboration {
  readonly gates: GateDraft[] = [];
  readonly instances: { path: string; ports: [string, string][] }[] = [];
  readonly values = new Map<string, Bit>();
  private readonly locator: Locator;
  private readonly modules: ReadonlyMap<string, Module>;
  private readonly remarks: ReadonlyMap<Module, Remarks>;
  private readonly cells: ReadonlyMap<string, Cell>;
  private readonly setting: NetlistSetting;
  private readonly inner = new Map<string, string>();
  private readonly owners = new Map<string, string>();
  private readonly fresh = nameSupply([]);
  private bits = 0;

  constructor(locator: Locator, remarks: ReadonlyMap<Module, Remarks>, setting: NetlistSetting) {
    this.locator = locator;
    this.remarks = remarks;
    this.setting = setting;
    this.modules = new Map([...remarks.keys()].map((module) => [module.name, module]));
    this.cells = new Map([...builtInMutexes(), ...setting.library.cells].map((cell) => [verilogName(cell.name), cell]));
  }

  scope(module: Module, path: string): Scope {
    const spend = (bits: number, at: number): void => {
      this.bits += bits;
      if (this.bits > MOST_BITS)
        throw this.locator.error(at, 'netlist.too-big', `the netlist expands to more than ${MOST_BITS} connections`);
    };
    spend(100, module.at);
    return new Scope(module, path, this.locator, spend, (scope, bit) => this.flatName(scope, bit));
  }

  /** A net inside an instance is `instance.net`. An escaped name elsewhere may read the same, and is another net. */
  private flatName(scope: Scope, bit: string): string {
    const name = scope
      .qualified(bit)
      .replace(/[~&|^()]/g, (each) => `%${each.charCodeAt(0).toString(16)}`)
      .replace(/^(0|1|true|false)$/, '%$1');
    const key = `${scope.path} ${bit}`;
    if ((this.owners.get(name) ?? key) === key) {
      this.owners.set(name, key);
      return name;
    }
    if (!this.inner.has(key)) this.inner.set(key, this.fresh(`${name}%`));
    return this.inner.get(key) ?? name;
  }

  private driven(bit: Formula, at: number): string {
    if (bit.op === 'var') return bit.name;
    throw this.locator.error(at, 'netlist.invalid', 'only a net can be driven');
  }

  expand(scope: Scope, depth: number): void {
    const { module, path } = scope;
    const remarks = this.remarks.get(module);
    const first = this.gates.length;
    for (const item of module.items) {
      const common = {
        rise: UNBOUNDED,
        fall: UNBOUNDED,
        ...item.delay,
        ...(remarks?.instant.has(item) && { instant: true }),
        ...(path && { module: path }),
        origin: this.locator.origin(item.at),
      };
      if ('target' in item) {
        const targets = scope.bits(item.target);
        for (const [at, bit] of scope.sized(item.value, targets.length).entries())
          this.gates.push({ ...common, output: this.driven(targets[at], item.at), function: bit });
        continue;
      }
      const [child, cell, primitive] = [
        this.modules.get(item.type),
        this.cells.get(item.type),
        PRIMITIVES.get(item.type),
      ];
      if (primitive) {
        const pins = item.connections.map(({ value, at }) =>
          value ? scope.sized(value, 1)[0] : this.fail(at, 'a gate needs a net on every pin'),
        );
        const outputs = item.type === 'buf' || item.type === 'not' ? pins.length - 1 : 1;
        if (pins.length < 2) this.fail(item.at, 'a gate needs an output and an input');
        for (const pin of pins.slice(0, outputs))
          this.gates.push({
            ...common,
            output: this.driven(pin, item.at),
            function: primitive(pins.slice(outputs)),
            instance: scope.qualified(item.name),
          });
      } else if (child && (child.items.length > 0 || !cell)) this.addModule(scope, item, child, depth);
      else if (cell) this.addCell(scope, item, cell, common);
      else {
        const omitted = this.setting.library.omitted?.find(({ name }) => name === item.type);
        const message = omitted
          ? `the cell ${item.type} cannot be modelled: ${omitted.reason}`
          : `${item.type} is no module of this file and no cell of the library ${this.setting.library.name}`;
        throw this.locator.error(
          item.at,
          'netlist.unknown-cell',
          message,
          `Choose the library with techmap.library. ${suggest(item.type, this.cells.keys())}`,
        );
      }
    }
    const flat = (name: string): string => formatFormula(scope.bit(name));
    for (const [name, value] of remarks?.values ?? []) this.values.set(flat(name), value);
    const delays = new Map([...(remarks?.delays ?? [])].map(([name, delay]) => [flat(name), delay]));
    for (let at = first; delays.size > 0 && at < this.gates.length; at++)
      this.gates[at] = { ...this.gates[at], ...delays.get(this.gates[at].output) };
  }

  private fail(at: number, message: string, hint?: string): never {
    throw this.locator.error(at, 'netlist.invalid', message, hint);
  }

  private connected(
    { connections, type }: Instance,
    ports: readonly string[],
  ): Map<string, Instance['connections'][number]> {
    const byPort = new Map<string, Instance['connections'][number]>();
    const known = new Set(ports);
    for (const [index, connection] of connections.entries()) {
      const { port = ports[index], value, at } = connection;
      if (byPort.has(port)) this.fail(at, `the port ${port} is connected twice`);
      if (known.has(port)) byPort.set(port, connection);
      else if (port === undefined) this.fail(at, `${type} has only ${ports.length} ports`);
      else if (value?.op === 'bits')
        this.locator.warn(at, 'netlist.ignored', `${type} has no port ${port}; the constant on it is ignored`);
      else if (value && !SUPPLY.test(port)) this.fail(at, `${type} has no port ${port}`, suggest(port, ports));
    }
    return byPort;
  }

  private addModule(scope: Scope, item: Instance, module: Module, depth: number): void {
    if (depth >= DEEPEST_HIERARCHY)
      throw this.locator.error(
        item.at,
        'netlist.too-big',
        `${item.type} contains itself, or modules nest more than ${DEEPEST_HIERARCHY} deep`,
      );
    if (item.delay) throw this.locator.error(item.at, 'netlist.unsupported', 'parameters of modules are not supported');
    if (module.items.length === 0)
      this.locator.warn(
        item.at,
        'netlist.ignored',
        `the module ${module.name} is empty, so nothing drives its outputs`,
        'Give its behaviour in verify.modules.',
      );
    const child = this.scope(module, this.fresh(scope.qualified(item.name)));
    for (const [port, { value }] of this.connected(item, module.ports)) {
      const names = bitNames(port, module.nets.get(port)?.range);
      if (value) for (const [at, bit] of scope.sized(value, names.length).entries()) child.bound.set(names[at], bit);
    }
    this.instances.push({
      path: child.path,
      ports: [...child.bound].flatMap(([port, bit]): [string, string][] =>
        bit.op === 'var' ? [[port, bit.name]] : [],
      ),
    });
    this.expand(child, depth + 1);
  }

  private addCell(scope: Scope, item: Instance, cell: Cell, common: Pick<GateDraft, 'rise' | 'fall'>): void {
    const pins = [...cell.outputs.map(({ pin }) => pin), ...cell.inputs];
    const connections = this.connected(item, this.modules.get(item.type)?.ports ?? pins.map(verilogName));
    const instance = this.fresh(scope.qualified(item.name));
    const wired = new Map<string, Formula>();
    for (const pin of pins) {
      const value = connections.get(verilogName(pin))?.value;
      if (value) wired.set(pin, scope.sized(value, 1)[0]);
    }
    const needed = new Set(
      cell.outputs.filter(({ pin }) => wired.has(pin)).flatMap((output) => [output.pin, ...namesRead(output)]),
    );
    for (const pin of needed) {
      if (!wired.has(pin) && cell.inputs.includes(pin))
        this.fail(item.at, `the input ${pin} of ${item.name} is not connected`);
      if (!wired.has(pin)) wired.set(pin, variable(this.flatName(scope, `${item.name}.${pin}`)));
    }
    const plain = [...wired.values()].every(({ op }) => op === 'var' || op === 'const');
    for (const output of cell.outputs.filter(({ pin }) => needed.has(pin))) {
      this.gates.push({
        ...common,
        ...(item.delay ?? { rise: output.rise, fall: output.fall }),
        ...rewire(output, (pin) => wired.get(pin)),
        output: this.driven(wired.get(output.pin) ?? constant(0), item.at),
        cell: cell.name,
        instance,
        ...(plain && { pins: [...wired].map(([pin, bit]) => [pin, formatFormula(bit)]) }),
        ...(cell.kind === 'mutex' && { mutex: instance }),
      });
    }
  }
}

function findTop(modules: readonly Module[], { top, spec }: NetlistSetting, locator: Locator): Module {
  const used = new Set(modules.flatMap(({ items }) => items.flatMap((item) => ('type' in item ? item.type : []))));
  const roots = modules.filter(({ name, items }) =>
    top === undefined ? !used.has(name) && (items.length > 0 || modules.length === 1) : name === top,
  );
  const chosen = roots.length === 1 ? roots[0] : roots.find(({ name }) => name === spec.name);
  if (chosen) return chosen;
  const message = top === undefined ? 'no one module is the top' : `there is no module ${top}`;
  throw locator.error(
    modules[0].at,
    'netlist.invalid',
    message,
    `Set netlist.top. ${suggest(
      top ?? spec.name,
      modules.map(({ name }) => name),
    )}`,
  );
}

export function readVerilog(source: SourceFile, setting: NetlistSetting): ReadNetlist {
  const locator = new Locator(source);
  const { modules, comments } = parseVerilog(locator);
  const remarks = new Map<Module, Remarks>();
  const names = new Set<string>();
  let next = 0;
  for (const module of modules) {
    if (names.size === names.add(module.name).size)
      throw locator.error(module.at, 'netlist.invalid', `the module ${module.name} is defined twice`);
    while (comments[next]?.at < module.at) next++;
    const first = next;
    while (comments[next]?.at < module.end) next++;
    remarks.set(module, readRemarks(module, comments.slice(first, next), locator));
  }
  const top = findTop(modules, setting, locator);
  const elaboration = new Elaboration(locator, remarks, setting);
  const scope = elaboration.scope(top, '');
  const inputs = [...top.nets].flatMap(([name, { direction, range }]) =>
    direction === 'input' ? bitNames(name, range) : [],
  );
  for (const name of [...top.nets.keys(), ...inputs]) scope.bit(name);
  elaboration.expand(scope, 0);
  const { values, instances } = elaboration;
  const { environment = [], reset } = remarks.get(top) ?? {};
  const gates = elaboration.gates.map((gate): GateDraft => ({ ...gate, initial: values.get(gate.output) }));
  if (reset) gates.push({ output: reset.net, function: constant(reset.active ? 0 : 1), rise: [0, 0], fall: [0, 0] });
  const inputValues = inputs.flatMap((name): [string, Bit][] =>
    values.has(name) ? [[name, values.get(name) ?? 0]] : [],
  );
  return {
    name: top.name,
    inputs,
    inputValues,
    gates,
    environment,
    reset,
    instances,
    diagnostics: locator.diagnostics,
  };
}

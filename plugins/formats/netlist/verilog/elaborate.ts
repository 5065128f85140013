// Elaboration: gives the modules of a Verilog file their meaning, as one flat list of gates.
import { type GateDraft, type Locator, suggest } from 'rubato-eda';
import {
  type Bit,
  builtInCells,
  type Cell,
  type Formula,
  formatFormula,
  hullOf,
  type Library,
  namesRead,
  type PassiveInstance,
  type PinLoad,
  rewire,
  support,
  UNBOUNDED,
  variable,
  verilogName,
} from 'rubato-eda/model';
import { isSupplyPin, matchConnections, widensAlike } from './connections.ts';
import type { DelayScale } from './delays.ts';
import { evaluate, plainBits, shapeOf } from './evaluate.ts';
import { countOutputs, PRIMITIVES } from './primitives.ts';
import type { Remarks } from './remarks.ts';
import { bitsOf, FlatNames, type LocalBit, Scope, spell } from './scope.ts';
import { asSetAndReset } from './set-reset.ts';
import type { Assignment, Connection, Expression, Instance, Item, Module } from './tree.ts';

/** Far beyond any real design, and within the stack. */
const DEEPEST_HIERARCHY = 100;
/** What an instance counts towards the limit on size, so that empty modules cannot multiply without end. */
const BITS_PER_INSTANCE = 100;

/** The modules of a file, and what gives them their meaning. */
export interface Definitions {
  readonly modules: ReadonlyMap<string, Module>;
  readonly library: Library;
  readonly delays: DelayScale;
  remarksOf(module: Module): Remarks;
}

/** Flattens a hierarchy into gates. */
export class Elaboration {
  readonly gates: GateDraft[] = [];
  readonly instances: { path: string; ports: [string, string][] }[] = [];
  readonly values = new Map<string, Bit>();
  readonly passive: PassiveInstance[] = [];
  /** The nets on supply pins, each with the offset of one such connection. */
  readonly supplies = new Map<string, number>();
  private readonly locator: Locator;
  private readonly definitions: Definitions;
  private readonly cells: ReadonlyMap<string, Cell>;
  private readonly flat: FlatNames;

  constructor(definitions: Definitions, locator: Locator) {
    this.locator = locator;
    this.definitions = definitions;
    this.cells = new Map(
      [...builtInCells(), ...definitions.library.cells].map((cell) => [verilogName(cell.name), cell]),
    );
    this.flat = new FlatNames(locator);
  }

  /** Flattens the top module, and gives its scope. */
  expandTop(module: Module): Scope {
    const scope = new Scope(module, '', this.flat);
    // The ports are named first, so that no other net takes their spelling.
    for (const name of new Set([...module.ports, ...module.nets.keys()]))
      scope.bitsOfNet({ op: 'name', name, at: module.at });
    this.expand(scope, 0);
    return scope;
  }

  private expand(scope: Scope, depth: number): void {
    const remarks = this.definitions.remarksOf(scope.module);
    const netOf = (bit: LocalBit): string => formatFormula(scope.bit(bit));
    const listed = new Set(remarks.values.map(([bit]) => netOf(bit)));
    const first = this.gates.length;
    for (const item of scope.module.items) {
      if ('target' in item) this.addAssignment(scope, item, listed);
      else this.addInstance(scope, item, depth);
    }
    // An instance may start otherwise than its module says, so the outer list wins.
    for (const [bit, value] of remarks.values) this.values.set(netOf(bit), value);
    if (remarks.delays.length + remarks.setReset.length === 0) return;
    const drivers = new Map(this.gates.slice(first).map(({ output }, offset) => [output, first + offset]));
    const driverOf = (net: LocalBit, at: number): number =>
      drivers.get(netOf(net)) ?? scope.fail(at, `no gate of ${scope.module.name} drives ${spell(net)}`);
    for (const { net, delay, at } of remarks.delays) {
      const index = driverOf(net, at);
      this.gates[index] = { ...this.gates[index], ...delay, delayOfCell: false, alias: undefined, instant: undefined };
    }
    for (const { net, at } of remarks.setReset) {
      const index = driverOf(net, at);
      const form = `${spell(net)} is not written as set | (${spell(net)} & ~reset)`;
      this.gates[index] = asSetAndReset(this.gates[index]) ?? scope.fail(at, form);
    }
  }

  /** What every gate has that stands at `at` and states no delay. */
  private untimed({ path }: Scope, at: number) {
    return { rise: UNBOUNDED, fall: UNBOUNDED, ...(path && { module: path }), origin: this.locator.origin(at) };
  }

  /** What a statement and the comment above it say of its delay. */
  private timing({ module }: Scope, item: Item): Partial<Pick<GateDraft, 'rise' | 'fall' | 'instant'>> {
    return {
      ...(item.delay && this.definitions.delays.convert(item.delay, module)),
      ...(this.definitions.remarksOf(module).instant.has(item) && { instant: true }),
    };
  }

  private warnOfWidth(scope: Scope, value: Expression, width: number): void {
    const { statedWidth } = shapeOf(value, scope);
    const dropped = value.op === 'bits' ? value.bits.slice(0, -width).includes(1) : statedWidth > width;
    if (dropped) this.locator.warn(value.at, 'netlist.width', `only the lowest ${width} of these bits are used`);
    else if (value.op !== 'bits' && statedWidth > 0 && statedWidth < width)
      this.locator.warn(value.at, 'netlist.width', `this is ${statedWidth} bits wide, and is extended to ${width}`);
  }

  /** `listed` has the nets whose initial value the module states. Workcraft and Rubato list what a gate drives. */
  private addAssignment(scope: Scope, item: Assignment, listed: ReadonlySet<string>): void {
    const { module } = scope;
    const outputs = scope.drivenNets(item.target);
    this.warnOfWidth(scope, item.value, outputs.length);
    const functions = evaluate(item.value, scope, outputs.length);
    const plain = plainBits(item.value, scope, outputs.length);
    const common = { ...this.untimed(scope, item.at), ...this.timing(scope, item) };
    if (item.delay && outputs.length > 1) {
      // Verilog chooses between the two delays by the value of the whole vector.
      common.rise = common.fall = hullOf([common.rise, common.fall]);
      const message = 'each bit takes this delay by itself, where a simulator delays the vector as a whole';
      this.locator.warn(item.delay.at, 'netlist.width', message);
    }
    const modelsCell = module.isCell || module.hasPathDelays || (scope.path !== '' && this.cells.has(module.name));
    const mayBeWire = !item.delay && !common.instant && !modelsCell;
    for (const [index, output] of outputs.entries()) {
      const alias = mayBeWire && plain[index] && functions[index].op === 'var' && !listed.has(output);
      this.gates.push({ ...common, output, function: functions[index], ...(alias && { alias }) });
    }
  }

  /** The nets and constants on an input pin. Where an operator computes a bit, a gate of its own drives it. */
  private connectInput(scope: Scope, item: Instance, pin: readonly LocalBit[], value: Expression): Formula[] {
    const plain = plainBits(value, scope, pin.length);
    const { width } = shapeOf(value, scope);
    if (width < pin.length && !widensAlike(value, scope.module))
      scope.fail(value.at, `this is ${width} bits wide, and must be ${pin.length}`);
    this.warnOfWidth(scope, value, pin.length);
    return evaluate(value, scope, pin.length).map((bit, index) => {
      if (plain[index] || bit.op === 'const') return bit;
      const output = this.pinNet(scope, item, pin[index]);
      this.gates.push({ ...this.untimed(scope, value.at), output, function: bit });
      const message = `the expression on this pin is a gate of its own, ${output}, with no stated delay`;
      this.locator.warn(value.at, 'netlist.pin-expression', message, 'Give it one in netlist.delays, or use a cell.');
      return variable(output);
    });
  }

  private connectOutput(scope: Scope, value: Expression, width: number): string[] {
    const nets = scope.drivenNets(value);
    if (nets.length !== width) scope.fail(value.at, `this is ${nets.length} bits wide, and must be ${width}`);
    return nets;
  }

  /** A net that lies on a pin and has no name in the file. */
  private pinNet(scope: Scope, item: Instance, pin: LocalBit): string {
    return this.flat.freshNet(scope.qualified(`${item.name}.${spell(pin)}`));
  }

  private addInstance(scope: Scope, item: Instance, depth: number): void {
    const { modules, library } = this.definitions;
    const primitive = item.primitive && PRIMITIVES.get(item.type);
    const module = modules.get(item.type);
    const cell = this.cells.get(item.type);
    const passive = library.passive?.find(({ name }) => verilogName(name) === item.type);
    const hasOnlySupplies = item.connections.every(({ port, value }) => !value || isSupplyPin(port ?? '', library));
    if (primitive) this.addPrimitive(scope, item, primitive);
    else if (module && (module.items.length > 0 || !(cell || passive))) this.addModule(scope, item, module, depth);
    else if (cell) this.addCell(scope, item, cell);
    else if (passive) this.addPassive(scope, item, passive.name, passive.pins);
    else if (hasOnlySupplies) {
      // Libraries often leave out their fill and tap cells.
      const message = `${item.type} is no cell of the library ${library.name}; it is on no signal, and is passed over`;
      if (!this.passive.some((each) => each.cell === item.type)) this.locator.warn(item.at, 'netlist.ignored', message);
      this.addPassive(scope, item, item.type, []);
    } else {
      const omitted = library.omitted?.find(({ name }) => name === item.type);
      const message = omitted
        ? `the cell ${item.type} cannot be modelled: ${omitted.reason}`
        : `${item.type} is no module of this file and no cell of the library ${library.name}`;
      const hint = `Choose the library with techmap.library. ${suggest(item.type, this.cells.keys())}`;
      throw this.locator.error(item.at, 'netlist.unknown-cell', message, hint);
    }
  }

  private connect(
    scope: Scope,
    item: Instance,
    order: readonly string[],
    ports: readonly string[],
  ): Map<string, Connection> {
    return matchConnections(item, order, ports, this.locator, (port, value) => {
      if (!isSupplyPin(port, this.definitions.library)) return false;
      for (const net of evaluate(value, scope).flatMap(support)) this.supplies.set(net, value.at);
      return true;
    });
  }

  private addPassive(scope: Scope, item: Instance, cell: string, loads: readonly PinLoad[]): void {
    const spelled = loads.map(({ pin }) => verilogName(pin));
    const connections = this.connect(scope, item, this.definitions.modules.get(item.type)?.ports ?? spelled, spelled);
    const pins = loads.flatMap((load) => {
      const { pin } = load;
      const value = connections.get(verilogName(pin))?.value;
      const nets = value ? this.connectInput(scope, item, [{ net: pin }], value).flatMap(support) : [];
      return nets.map((net) => ({ pin, net, load }));
    });
    this.passive.push({ instance: this.flat.freshInstance(scope.qualified(item.name)), cell, pins });
  }

  private addPrimitive(scope: Scope, item: Instance, compute: (inputs: readonly Formula[]) => Formula): void {
    const terminals = item.connections.map(
      ({ value, at }) => value ?? scope.fail(at, 'a gate needs a net on every pin'),
    );
    if (terminals.length < 2) scope.fail(item.at, 'a gate needs an output and an input');
    const outputs = countOutputs(item.type, terminals.length);
    const inputs = terminals.slice(outputs).map((value, index) => {
      // Tools disagree on what a gate makes of a vector.
      const { statedWidth } = shapeOf(value, scope);
      if (statedWidth > 1) scope.fail(value.at, `this is ${statedWidth} bits wide, and must be 1`);
      return this.connectInput(scope, item, [{ net: `in${index + 1}` }], value)[0];
    });
    const common = {
      ...this.untimed(scope, item.at),
      ...this.timing(scope, item),
      instance: scope.qualified(item.name),
    };
    for (const terminal of terminals.slice(0, outputs))
      this.gates.push({ ...common, output: this.connectOutput(scope, terminal, 1)[0], function: compute(inputs) });
  }

  private addModule(scope: Scope, item: Instance, module: Module, depth: number): void {
    const { locator } = this;
    if (depth >= DEEPEST_HIERARCHY) {
      const message = `${item.type} contains itself, or modules nest more than ${DEEPEST_HIERARCHY} deep`;
      throw locator.error(item.at, 'netlist.too-big', message);
    }
    if (item.delay) throw locator.error(item.at, 'netlist.unsupported', 'parameters of modules are not supported');
    if (module.items.length === 0) {
      const message = `the module ${module.name} is empty, so nothing drives its outputs`;
      locator.warn(item.at, 'netlist.ignored', message, 'Give its behaviour in verify.modules.');
    } else if (this.cells.has(module.name)) {
      const message = `${module.name} is the module of this file, and not the library's cell of that name`;
      locator.warn(item.at, 'netlist.cell', message, 'Remove the module to verify with the cell.');
    }
    if (this.timing(scope, item).instant)
      locator.warn(item.at, 'netlist.ignored', 'the comment on a short delay has no effect on a module');
    scope.spend(BITS_PER_INSTANCE, item.at);
    const child = new Scope(module, this.flat.freshInstance(scope.qualified(item.name)), this.flat);
    const ports: [string, string][] = [];
    for (const [port, { value }] of this.connect(scope, item, module.ports, module.ports)) {
      if (!value) continue;
      const { direction, range } = module.nets.get(port) ?? {};
      const bits = bitsOf(port, range);
      const outside =
        direction === 'output'
          ? this.connectOutput(scope, value, bits.length).map(variable)
          : this.connectInput(scope, item, bits, value);
      for (const [index, net] of outside.entries()) {
        child.bind(bits[index], net);
        if (net.op === 'var') ports.push([spell(bits[index]), net.name]);
      }
    }
    this.instances.push({ path: child.path, ports });
    this.expand(child, depth + 1);
  }

  private addCell(scope: Scope, item: Instance, cell: Cell): void {
    const pins = [...cell.outputs.map(({ pin }) => pin), ...cell.inputs];
    const spelled = pins.map(verilogName);
    const declared = this.definitions.modules.get(item.type)?.ports;
    if (!declared && item.connections.some(({ port, value }) => port === undefined && value)) {
      const message = `a library gives its pins no order; those of ${item.type} are taken as ${pins.join(', ')}`;
      this.locator.warn(item.at, 'netlist.cell', message, 'Connect them by name.');
    }
    const connections = this.connect(scope, item, declared ?? spelled, spelled);
    const wired = new Map<string, Formula>();
    const driven = new Map<string, string>();
    for (const pin of pins) {
      const value = connections.get(verilogName(pin))?.value;
      if (!value) continue;
      if (cell.inputs.includes(pin)) wired.set(pin, this.connectInput(scope, item, [{ net: pin }], value)[0]);
      else {
        const [net] = this.connectOutput(scope, value, 1);
        driven.set(pin, net);
        wired.set(pin, variable(net));
      }
    }
    // An open output that another one reads still switches. The loop also visits the outputs that it adds.
    for (const driver of driven.keys()) {
      for (const pin of cell.outputs.filter(({ pin }) => pin === driver).flatMap(namesRead)) {
        if (wired.has(pin)) continue;
        if (cell.inputs.includes(pin)) scope.fail(item.at, `the input ${pin} of ${item.name} is not connected`);
        const net = this.pinNet(scope, item, { net: pin });
        driven.set(pin, net);
        wired.set(pin, variable(net));
      }
    }
    const instance = this.flat.freshInstance(scope.qualified(item.name));
    if (driven.size === 0) {
      const loaded = [...wired].flatMap(([pin, bit]) => support(bit).map((net) => ({ pin, net })));
      this.passive.push({ instance, cell: cell.name, pins: loaded });
    }
    const timing = this.timing(scope, item);
    for (const output of cell.outputs) {
      const net = driven.get(output.pin);
      if (net === undefined) continue;
      this.gates.push({
        ...this.untimed(scope, item.at),
        rise: output.rise,
        fall: output.fall,
        delayOfCell: !timing.rise && !timing.instant,
        ...timing,
        ...rewire(output, (pin) => wired.get(pin)),
        output: net,
        cell: cell.name,
        instance,
        pins: [...wired].map(([pin, bit]) => [pin, formatFormula(bit)]),
        ...(cell.kind === 'mutex' && { mutex: instance }),
        ...(cell.kind === 'wait' && { wait: true }),
      });
    }
  }
}

// Runs a checked Balsa program directly: one coroutine for each parallel branch, and rendezvous on local channels.
const BINARY = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function evaluate(value, store) {
  const of = (operand) => evaluate(operand, store);
  const wide = () => {
    if (value.op === 'constant') return value.value;
    if (value.op === 'read') return store.get(value.from) ?? 0n;
    if (value.op === 'slice') return of(value.of) >> BigInt(value.low);
    if (value.op === 'not') return ~of(value.of);
    if (value.op === 'join')
      return value.parts.reduceRight((high, part) => (high << BigInt(part.width)) | of(part), 0n);
    return BigInt(BINARY[value.op](of(value.left), of(value.right)));
  };
  return BigInt.asUintN(value.width, wide());
}

const shown = (item, store) => (item.signed ? BigInt.asIntN(item.width, evaluate(item, store)) : evaluate(item, store));

/**
 * The values that pass each port and that each variable takes, and the inputs in their order, in a number of steps.
 * `supply(port)` gives the next value of an input, and `choose(count)` the branch of a select among inputs.
 */
export function interpret(program, { supply, choose, steps }) {
  const [store, offers] = [new Map(), new Map()];
  const log = { inputs: [], outputs: new Map(), variables: new Map(), printed: [], rivals: [] };
  const note = (table, key, value) => table.set(key, [...(table.get(key) ?? []), value]);

  function* select({ branches }) {
    const ready = ({ channels }) => channels.every((each) => each.direction !== 'local' || offers.has(each));
    if (branches.length > 1) log.rivals.push(branches.map(({ channels }) => channels[0].name));
    while (!branches.some(ready)) yield;
    const open = branches.filter(ready);
    const { channels, body } = open[choose(open.length)];
    for (const channel of channels) {
      const local = channel.direction === 'local';
      store.set(channel, local ? offers.get(channel) : BigInt.asUintN(channel.width, supply(channel)));
      if (!local) log.inputs.push([channel.name, store.get(channel)]);
    }
    yield* perform(body);
    for (const channel of channels) offers.delete(channel);
  }

  function* perform(command) {
    const holds = (condition) => evaluate(condition, store) !== 0n;
    yield;
    if (command.kind === 'assign') {
      const value = evaluate(command.value, store);
      if (value !== (store.get(command.to) ?? 0n)) note(log.variables, command.to, value);
      store.set(command.to, value);
    } else if (command.kind === 'send' && command.to.direction === 'local') {
      offers.set(command.to, evaluate(command.value, store));
      while (offers.has(command.to)) yield;
    } else if (command.kind === 'send') note(log.outputs, command.to.name, evaluate(command.value, store));
    else if (command.kind === 'print')
      log.printed.push(command.items.map((item) => (item.op ? shown(item, store) : item)).join(''));
    else if (command.kind === 'select') yield* select(command);
    else if (command.kind === 'sequence') for (const part of command.parts) yield* perform(part);
    else if (command.kind === 'choose') yield* perform(command.bodies.at(command.conditions.findIndex(holds)));
    else if (command.kind === 'loop') for (;;) yield* perform(command.body);
    else if (command.kind === 'parallel') {
      for (let running = command.parts.map(perform); running.length > 0; yield)
        running = running.filter((branch) => !branch.next().done);
    } else {
      for (;;) {
        if (command.before) yield* perform(command.before);
        if (!holds(command.condition)) break;
        yield* perform(command.body);
      }
    }
  }

  const main = perform(program.body);
  for (let step = 0; step < steps && !log.ended; step++) log.ended = main.next().done;
  return log;
}

// Random Balsa programs, each command as text and as what it does. Nothing here comes from the compiler, not even its
// parser. Parallel branches share only channels that run from the first to the second, so they can be run in turn.
import { dice } from './dice.js';
import { concatenation, randomValues } from './random-balsa-values.js';

/** Often enough for each round to meet what the one before left in the latches. */
const ROUNDS = 3;

const sequence = (parts) => ({
  text: `[${parts.map(({ text }) => text).join(';\n')}]`,
  run(machine) {
    for (const part of parts) part.run(machine);
  },
});
const parallel = (parts) => ({ ...sequence(parts), text: `[${parts.map(({ text }) => text).join(' ||\n')}]` });
const send = ({ name }, value) => ({
  text: `${name} <- ${value.text}`,
  run: (machine) => machine.put(name, value.of(machine.store)),
});

/** The store, what each channel has carried, and the inputs in the order in which they were taken. */
function newMachine({ below, chance }) {
  const [store, carried, inputs] = [new Map(), new Map(), []];
  const random = (width) => BigInt.asUintN(width, BigInt(below(2 ** 30)) * (2n ** 45n + 2n ** 20n + 1n));
  return {
    store,
    carried,
    inputs,
    below,
    put: (name, value) => carried.set(name, [...(carried.get(name) ?? []), value]),
    take({ name, width, local }) {
      const value = local ? carried.get(name).shift() : random(chance(0.4) ? Math.min(width, 2) : width);
      if (!local) inputs.push([name, value]);
      store.set(name, value);
      return value;
    },
  };
}

/** `own` holds what a command may use: variables, inputs, outputs, pairs of rival inputs, and the channels that are open. */
function randomCommands(random) {
  const { below, pick, chance } = random;
  let names = 0;
  const valuesOf = (own) => randomValues(random, [...own.variables, ...own.open]);
  const without = (own, used) => ({ ...own, inputs: own.inputs.filter((each) => !used.includes(each)) });

  function assign(own) {
    const { name, width } = pick(own.variables);
    const value = valuesOf(own).sized(width, 2);
    return { text: `${name} := ${value.text}`, run: ({ store }) => store.set(name, value.of(store)) };
  }

  function output(own, port = pick(own.outputs)) {
    if (port.width > 0) return send(port, valuesOf(own).sized(port.width, below(3)));
    return { text: `sync ${port.name}`, run: (machine) => machine.put(port.name, 0n) };
  }

  function print(own) {
    const [label, value] = [`print${names++}`, valuesOf(own).number(2)];
    return { ...send({ name: label }, value), text: `print "${label} ", ${value.text}` };
  }

  function enclosure(own, depth, channels, keyword) {
    const body = command({ ...without(own, channels), open: [...own.open, ...channels] }, depth - 1);
    return {
      text: `${channels.map(({ name }) => name).join(', ')} ${keyword} ${body.text}`,
      run(machine) {
        for (const channel of channels) machine.take(channel);
        body.run(machine);
      },
    };
  }

  function input(own, depth, port = pick(own.inputs)) {
    const target = pick([...own.variables, ...own.outputs].filter(({ width }) => width === port.width));
    if (!target || chance(0.3)) {
      const others = own.inputs.filter((each) => each !== port && chance(0.2));
      const { text, run } = enclosure(own, depth, [port, ...others], '-> then');
      return { text: `${text} end`, run };
    }
    const give = (machine, value) =>
      own.variables.includes(target) ? machine.store.set(target.name, value) : machine.put(target.name, value);
    return { text: `${port.name} -> ${target.name}`, run: (machine) => give(machine, machine.take(port)) };
  }

  function select(own, depth) {
    const branches = own.rivals[0].map((port) => enclosure({ ...own, rivals: [] }, depth, [port], 'then'));
    return {
      text: `select ${branches.map(({ text }) => text).join('\n| ')} end`,
      run: (machine) => branches[machine.below(branches.length)].run(machine),
    };
  }

  function conditional(own, depth, head, guard) {
    const arms = Array.from({ length: pick([1, 1, 2, 3]) }, () => ({ guard: guard(), body: command(own, depth - 1) }));
    const otherwise = chance(0.6) ? command(own, depth - 1) : undefined;
    const texts = arms.map((arm) => `${arm.guard.text} then ${arm.body.text}`);
    return {
      text: `${head} ${texts.join('\n| ')}${otherwise ? ` else ${otherwise.text}` : ''} end`,
      run: (machine) => (arms.find((arm) => arm.guard.of(machine.store))?.body ?? otherwise)?.run(machine),
    };
  }

  function cases(own, depth) {
    const { number, pattern } = valuesOf(own);
    const subject = number(1);
    return conditional(own, depth, `case ${subject.text} of`, () => {
      const patterns = Array.from({ length: 1 + below(2) }, pattern);
      const text = patterns.map((each) => each.text).join(', ');
      return { text, of: (store) => patterns.some(({ has }) => has(subject.of(store))) };
    });
  }

  /** A counter of its own ends the loop, whatever the rest of the condition does. */
  function repetition(own, depth) {
    const counter = { name: `count${names++}`, width: 2 };
    const inner = { ...own, open: [...own.open, counter] };
    const [{ name }, times] = [counter, below(4)];
    const before = chance(0.4) ? command(inner, depth - 1) : undefined;
    const body = command(inner, depth - 1);
    const more = chance(0.3) ? valuesOf(inner).condition(0) : undefined;
    const test = `while ${name} < ${times}${more ? ` and (${more.text})` : ''}`;
    const loop = `loop ${before?.text ?? ''} ${test} then ${body.text}; ${name} := (${name} + 1 as 2 bits) end`;
    return {
      text: `local variable ${name} : 2 bits begin ${name} := 0;\n${loop} end`,
      run(machine) {
        for (let count = 0; ; count++) {
          machine.store.set(name, BigInt(count));
          before?.run(machine);
          if (count >= times || (more && !more.of(machine.store))) return;
          body.run(machine);
        }
      },
    };
  }

  function halves(own) {
    const parts = [{ open: own.open }, { open: own.open }];
    for (const kind of ['variables', 'inputs', 'outputs', 'rivals']) {
      const first = below(2);
      for (const [side, part] of parts.entries()) part[kind] = own[kind].filter((_, at) => (at + first) % 2 === side);
    }
    return parts;
  }

  /** Two branches joined by a local channel. The first is a procedure. */
  function pipeline(own, depth) {
    // A procedure cannot read the channels that are open around its call.
    const [half, right] = halves(own);
    const left = { ...half, open: [] };
    const channel = { name: `link${names++}`, width: pick(own.variables)?.width ?? 3, local: true };
    const { name, width } = channel;
    const transfers = Array.from({ length: 1 + below(2) });
    const andThen = (side) => (chance(0.5) ? [command(side, depth - 2)] : []);
    const producer = sequence(transfers.flatMap(() => [output(left, channel), ...andThen(left)]));
    const consumer = sequence(transfers.flatMap(() => [input(right, depth - 1, channel), ...andThen(right)]));
    const procedure = `procedure fill_${name} (output ${name} : ${width} bits) is begin ${producer.text} end`;
    const both = parallel([{ ...producer, text: `fill_${name} (${name})` }, consumer]);
    return { ...both, text: `local channel ${name} : ${width} bits\n${procedure}\nbegin ${both.text} end` };
  }

  function command(own, depth) {
    const given = (kind, ...makers) => (own[kind].length > 0 ? makers : []);
    const leaves = [
      ...given('variables', assign, assign),
      ...given('outputs', ...Array(3).fill(() => output(own))),
      ...(depth >= 0 ? given('inputs', input, input) : []),
      chance(0.7) ? print : () => ({ text: 'continue', run() {} }),
    ];
    const compounds = [
      ...Array(3).fill(() => sequence(Array.from({ length: 2 + below(2) }, () => command(own, depth - 1)))),
      () => parallel(halves(own).map((half) => command(half, depth - 1))),
      () => conditional(own, depth, 'if', () => valuesOf(own).condition(below(3))),
      ...given('rivals', select),
      cases,
      repetition,
      pipeline,
    ];
    return pick(depth > 0 && chance(0.8) ? compounds : leaves)(own, depth);
  }

  return command;
}

/** A program with its table of delays and its ports, the inputs to offer it, and what each output and `print` must give. */
export function randomBalsa(seed, depth) {
  const random = dice(seed);
  const { between, pick, chance } = random;
  const widths = [between(1, 5), pick([1, 4, 8, 33, 70])];
  const sized = (...names) => names.map((name) => ({ name, width: widths[chance(0.75) ? 0 : 1] }));
  const [variables, inputs, rivals] = [sized('x', 'y'), sized('i', 'j'), sized('m', 'n')];
  const outputs = [...sized('o', 'q'), ...(chance(0.3) ? [{ name: 's', width: 0 }] : [])];
  const last = { name: 'last', width: variables[0].width + variables[1].width };
  const own = { variables, inputs, outputs, rivals: [rivals], open: [] };
  const body = sequence([randomCommands(random)(own, depth), send(last, concatenation(variables))]);
  const ends = chance(0.2);

  const ports = [
    ...[...inputs, ...rivals].map((port) => ({ ...port, direction: 'input' })),
    ...[...outputs, last].map((port) => ({ ...port, direction: 'output' })),
  ];
  const declared = ports.map(({ name, width, direction }) =>
    width > 0 ? `${direction} ${name} : ${width} bits` : `sync ${name}`,
  );
  const text = [
    'type pair is record low : 2 bits; high : 3 bits end',
    `procedure p (${declared.join('; ')}) is`,
    ...variables.map(({ name, width }) => `variable ${name} : ${width} bits`),
    `begin ${ends ? body.text : `loop ${body.text} end`} end\n`,
  ].join('\n');
  const parts = ['latch', 'multiplexer', 'adder', 'comparator', 'gate'].filter(() => chance(0.5));
  const table = {
    control: pick([
      [1, 8],
      [1, 2],
      [2, 30],
    ]),
    ...Object.fromEntries(parts.map((part) => [part, pick([0, 1, 5, 20])])),
  };

  const machine = newMachine(random);
  const activate = { name: 'activate', width: 0, direction: 'input' };
  for (let round = 0; round < ROUNDS; round++) {
    if (ends) machine.take(activate);
    body.run(machine);
  }
  return {
    text,
    table: JSON.stringify(table),
    ports: ends ? [activate, ...ports] : ports,
    rivals: [rivals.map(({ name }) => name)],
    inputs: machine.inputs,
    outputs: new Map([...machine.carried].filter(([, values]) => values.length > 0)),
  };
}

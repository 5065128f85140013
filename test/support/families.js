// Specifications of any size, as .g text that ATACS reads too.
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** Collects signals and arcs. `after(effect, causes)` takes causes as words, with `*` on one whose arc is marked. */
function sheet(name) {
  const [signals, lines, marking] = [{ inputs: new Map(), outputs: new Map() }, [], []];
  return {
    input: (signal, value = 0) => signals.inputs.set(signal, value),
    output: (signal, value = 0) => signals.outputs.set(signal, value),
    mark: (place) => marking.push(place),
    after(effect, causes, note) {
      for (const word of causes.split(' ')) {
        const cause = word.replace('*', '');
        if (cause !== word) marking.push(`<${cause},${effect}>`);
        lines.push(`${cause} ${effect}${note ? ` #@ ${note}` : ''}`);
      }
    },
    text() {
      const declared = Object.entries(signals).map(([kind, values]) => `.${kind} ${[...values.keys()].join(' ')}`);
      const state = `#@.init_state [${Object.values(signals)
        .flatMap((values) => [...values.values()])
        .join('')}]`;
      const tokens = `.marking { ${[...new Set(marking)].join(' ')} }`;
      return [`.name ${name}`, ...declared, state, '.graph', ...new Set(lines), tokens, '.end\n'].join('\n');
    },
  };
}

/** SCSI controllers that share one environment, with 10 literals each. */
export function scsi(count) {
  const net = sheet(`scsi${count}`);
  const [gate, environment] = ['[0,5]', '[20,50]'];
  net.input('ack', 1);
  net.input('go');
  for (const k of upTo(count)) {
    const [req, rdy, q] = [`req${k}`, `rdy${k}`, `q${k}`];
    net.output(req, 1);
    net.output(rdy);
    net.output(q, 1);
    net.after(`${req}-`, `${q}+* ack+*`, gate);
    net.after(`${rdy}+`, `${req}-`, gate);
    net.after(`${q}-`, `${rdy}+`, gate);
    net.after(`${rdy}-`, `${q}- go+`, gate);
    net.after(`${req}+`, `${rdy}- ack-`, gate);
    net.after(`${q}+`, `${req}+ go-`, gate);
    for (const edge of '+-') {
      net.after(`ack${edge}`, req + edge, environment);
      net.after(`go${edge}`, rdy + edge, environment);
    }
  }
  return net.text();
}

/** A FIFO that is correct only through its timing, with 9 literals in each stage. */
export function fifo(stages) {
  const net = sheet(`fifo${stages}`);
  const [gate, last] = ['[90,110]', stages + 1];
  net.input('i1');
  net.input(`o${last}`, 1);
  for (const k of upTo(stages)) {
    const [i, o, x, xb, fb] = ['i', 'o', 'x', 'xb', 'fb'].map((stem) => stem + k);
    const [nextI, nextO] = [`i${k + 1}`, `o${k + 1}`];
    for (const signal of [o, x, xb, fb, nextI]) net.output(signal, signal === xb || signal === nextI ? 0 : 1);
    net.after(`${o}-`, `${i}+ ${x}+*`, gate);
    net.after(`${o}+`, `${o}- ${x}-`, gate);
    net.after(`${xb}+`, `${o}- ${x}+*`, gate);
    net.after(`${xb}-`, `${x}- ${o}+ ${fb}+`, gate);
    net.after(`${x}-`, `${xb}+`, gate);
    net.after(`${x}+`, `${xb}-`, gate);
    net.after(`${fb}-`, `${xb}+ ${nextI}-* ${nextO}+*`, gate);
    net.after(`${fb}+`, `${nextI}+ ${nextO}-`, gate);
    net.after(`${nextI}+`, `${fb}-`, gate);
    net.after(`${nextI}-`, `${fb}+`, gate);
  }
  net.after('i1+', 'o1+*', '[180,inf]');
  net.after('i1-', 'o1-', '[180,260]');
  net.after(`o${last}-`, `i${last}+`, '[90,inf]');
  net.after(`o${last}+`, `i${last}-`, gate);
  return net.text();
}

/** An untimed Muller pipeline, with 2^(stages + 2) states. */
export function muller(stages) {
  const net = sheet(`muller${stages}`);
  net.input('c0');
  net.input(`c${stages + 1}`);
  for (const k of upTo(stages)) net.output(`c${k}`);
  for (const k of upTo(stages + 1)) {
    const ring = [`c${k - 1}+`, `c${k}+`, `c${k - 1}-`, `c${k}-`];
    for (const [at, edge] of ring.entries()) net.after(edge, at === 0 ? `${ring[3]}*` : ring[at - 1]);
  }
  return net.text();
}

/** The gates of a STARI link that holds some items at the start, each with its guards for rising and falling. */
function stariGates(stages, items = Math.max(1, stages >> 2)) {
  return upTo(stages).flatMap((k) => {
    const holds = (stages - k) % 2 === 0 && stages - k < 2 * items;
    const rail = (name, initial) => ({
      output: name + k,
      set: `${name}${k - 1}&ack${k + 1}`,
      reset: `~${name}${k - 1}&~ack${k + 1}`,
      initial,
    });
    const acknowledge = { output: `ack${k}`, set: `~t${k}&~f${k}`, reset: `t${k}|f${k}`, initial: Number(!holds) };
    return [rail('t', Number(holds)), rail('f', 0), acknowledge];
  });
}

/** A dual-rail link between a sender and a receiver on one clock. */
export function stari(stages, items, halfPeriod = 12) {
  const net = sheet(`stari${stages}`);
  const cycle = (signal, value, rise, fall) => {
    net.after(`${signal}+`, `${signal}-${value ? '' : '*'}`, rise);
    net.after(`${signal}-`, `${signal}+${value ? '*' : ''}`, fall);
  };
  for (const signal of ['clk', 't0', 'f0']) net.input(signal);
  net.input(`ack${stages + 1}`, 1);
  cycle('clk', 0, `[${halfPeriod},${halfPeriod}]`, `[${halfPeriod},${halfPeriod}]`);
  cycle(`ack${stages + 1}`, 1, '(~clk)d [0,1]', '(clk)d [0,1]');
  net.mark('idle');
  for (const rail of ['t0', 'f0']) {
    net.after(`${rail}+`, 'idle', '(clk) [0,1]');
    net.after(`${rail}-`, `${rail}+`, '(~clk)d [0,1]');
    net.after('idle', `${rail}-`);
  }
  for (const { output, set, reset, initial } of stariGates(stages, items)) {
    net.output(output, initial);
    cycle(output, initial, `(${set})d [1,2]`, `(${reset})d [1,2]`);
  }
  return net.text();
}

/** The netlist.json of that link. `change` may alter each gate. */
export function stariNetlist(stages, items, change = (gate) => gate) {
  const gates = stariGates(stages, items).map((gate) => change({ ...gate, rise: [1, 2], fall: [1, 2] }));
  return JSON.stringify({ format: 1, gates });
}

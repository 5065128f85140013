// Shows a trace as a waveform, in the report and as a VCD file.
import { createRequire } from 'node:module';
import { type Trace, timeScale, verilogName } from 'rubato-eda/model';
import { escapeText, Markup } from './markup.ts';

/** The fault is at the end of a trace, and a wider or taller picture is unreadable. */
const EVENTS_SHOWN = 40;
const WIRES_SHOWN = 32;

interface WaveDrom {
  renderAny(index: number, source: object, skin: object): unknown;
  onml: { stringify(tree: unknown): string };
  waveSkin: object;
}

/** The end of a trace, one column for each event, headed by its time. */
export function drawWaveform({ initial, events }: Trace, index: number): Markup {
  const wavedrom: WaveDrom = createRequire(import.meta.url)('wavedrom');
  const values = new Map(initial.map(({ wire, value }) => [wire, value]));
  const shown = events.slice(-EVENTS_SHOWN);
  for (const { change } of events.slice(0, events.length - shown.length))
    if (change) values.set(change.wire, change.value);
  const moving = new Set(shown.flatMap(({ change }) => change?.wire ?? []));
  const wires = [...values.keys()].filter((wire) => values.size <= WIRES_SHOWN || moving.has(wire));
  // WaveDrom reads markup in names, so it gets stand-ins of the same length.
  const signal = wires.map((wire, row) => ({
    name: `WIRE${row}`.padEnd(wire.length, 'x'),
    wave: `${values.get(wire)}${shown.map(({ change }) => (change?.wire === wire ? change.value : '.')).join('')}`,
  }));
  const head = {
    tick: [['', ...shown.map(({ time }) => time), ''].map((time) => (time === '' ? '·' : time)).join(' ')],
  };
  const svg = wavedrom.onml.stringify(wavedrom.renderAny(index, { signal, head }, wavedrom.waveSkin));
  // Its style sheet would apply to every picture of the page.
  const scoped = svg.replace(
    /(<style[^>]*>)(.*?)(<\/style>)/s,
    (_, open, css: string, close) => open + css.replace(/(^|\})\s*(?=[\w.])/g, '$1.wave ') + close,
  );
  return new Markup(scoped.replace(/WIRE(\d+)x*/g, (_, row) => escapeText(wires[row])));
}

/** One time unit of the specification is written as 1 ns. Events at one time keep their order, a femtosecond apart. */
export function writeVcd({ initial, events }: Trace): string {
  const ids = new Map(initial.map(({ wire }, index) => [wire, `w${index.toString(36)}`]));
  const { toTicks } = timeScale([1e-6]);
  const lines = [
    '$timescale 1 fs $end',
    '$scope module trace $end',
    ...initial.map(({ wire }) => `$var wire 1 ${ids.get(wire)} ${verilogName(wire).replaceAll('$', '%24')} $end`),
    '$upscope $end',
    '$enddefinitions $end',
    '#0',
    '$dumpvars',
    ...initial.map(({ wire, value }) => `${value}${ids.get(wire)}`),
    '$end',
  ];
  let now = 0;
  for (const { time, change } of events) {
    now = Math.max(now + 1, toTicks(time));
    lines.push(`#${now}`, ...(change ? [`${change.value}${ids.get(change.wire)}`] : []));
  }
  return `${[...lines, `#${now + Math.ceil(now / 10)}`].join('\n')}\n`;
}

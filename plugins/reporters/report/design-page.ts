// The HTML report of one design.
import type { Artifacts, DesignReport, Diagnostic } from 'rubato-eda';
import { equationBehaviour, formatBounds, formatFormula, type Logic, type Trace } from 'rubato-eda/model';
import { draw, netDot, schematicDot, stateDot } from './graphs.ts';
import { badge, html, type Markup, page, table } from './markup.ts';
import { describeDependence } from './orderings.ts';
import { drawWaveform, writeVcd } from './waveform.ts';

/** Keeps the page of a design with many failures small. */
const MOST_WAVEFORMS = 12;

const VERDICTS = {
  pass: 'Every check of the flow passed.',
  fail: 'The design failed a check. Do not build it.',
  error: 'The input could not be used, so there is no verdict.',
  limit: 'A limit was reached, so there is no verdict.',
  fault: 'Rubato or a plugin failed, so there is no verdict.',
};

function assumptions(premises: DesignReport['premises'], { netlist }: Partial<Artifacts>): Markup | undefined {
  const stated =
    premises?.map(({ statement }) => statement) ??
    netlist?.environment.map(({ transition, delay }) => `${transition} responds within ${formatBounds(delay)}`);
  if (!stated) return undefined;
  if (stated.length === 0)
    return html`<p class="note">No assumption beyond the specification and the delays of the gates.</p>\n`;
  return html`<div class="assumptions"><p><b>The verdict holds only under these assumptions:</b></p><ul>${stated.map((each) => html`<li>${each}</li>`)}</ul></div>\n`;
}

function describe(diagnostic: Diagnostic, traces: Trace[]): Markup {
  const { severity, code, message, file, line, column, hint, excerpt, notes = [] } = diagnostic;
  const shown = severity === 'error' && traces.length < MOST_WAVEFORMS ? (diagnostic.traces ?? []) : [];
  const waves = shown.map(
    (trace) =>
      html`<div class="wide wave">${drawWaveform(trace, traces.length)}</div><p class="note">Also in trace-${traces.push(trace)}.vcd.</p>`,
  );
  const details = [...(excerpt === undefined ? [] : [excerpt]), ...notes];
  return html`<p>${badge(severity)} ${message} <span class="note">${[file, line, column].filter(Boolean).join(':')} [${code}] ${hint}</span></p>
${details.length > 0 && html`<pre>${details.join('\n')}</pre>`}${waves}\n`;
}

function equations({ equations: all }: Logic): Markup {
  const rows = all.map((equation) => {
    const behaviour = equationBehaviour(equation);
    const parts = 'set' in behaviour ? [behaviour.set, behaviour.reset] : [behaviour.function];
    return [equation.signal, ...[0, 1].map((at) => (parts[at] ? html`<code>${formatFormula(parts[at])}</code>` : ''))];
  });
  return table(['Signal', 'Function, or set', 'Reset'], rows);
}

function section(title: string, content: Markup | Markup[] | undefined | false): Markup | false {
  return !!content && html`<h2>${title}</h2>\n${content}`;
}

async function picture(lines: string[] | undefined, caption: string): Promise<Markup> {
  const svg = await draw(lines);
  return svg
    ? html`<div class="picture">${svg}</div><p class="note">${caption}</p>\n`
    : html`<p class="note">Too large to draw.</p>\n`;
}

export async function writeDesignPage({
  name,
  flow,
  status,
  metrics,
  diagnostics,
  premises,
  declared,
  artifacts,
}: DesignReport): Promise<Record<string, string>> {
  const { net, graph, logic, netlist, constraints, performance } = artifacts;
  const traces: Trace[] = [];
  const ranked = ['error', 'warning', 'info'].flatMap((severity) =>
    diagnostics.filter((each) => each.severity === severity),
  );
  const weights = new Map(performance?.arcs.map(({ place, to, weight }) => [`${place} ${to}`, weight]));
  const weightOf = (place: number, to: number): number =>
    weights.get(`${net?.places[place].name} ${net?.transitions[to].name}`) ?? 0;
  const arcs = performance?.arcs.filter(({ weight }) => weight >= 0.005).slice(0, 40);
  const body = [
    html`<h1>${name} ${badge(status)}</h1>\n<p>${VERDICTS[status]} <span class="note">Flow: ${flow}.</span></p>\n`,
    assumptions(premises, artifacts),
    ranked.map((each) => describe(each, traces)),
    section(
      'Metrics',
      table(
        ['Metric', 'Value', 'Meaning'],
        Object.entries(metrics).map(([key, value]) => [key, value, declared.get(key)?.summary]),
      ),
    ),
    constraints && section('Orderings', describeDependence(constraints)),
    net &&
      section(
        'Specification',
        await picture(
          netDot(net, weightOf),
          `Inputs are red, outputs blue and internal signals green. ● is a token.${performance ? ' Critical arcs are orange.' : ''}`,
        ),
      ),
    arcs &&
      section(
        'Critical arcs',
        table(
          ['From', 'To', 'Trigger probability', 'Weight', 'Mean delay'],
          arcs.map((arc) => [arc.from, arc.to, arc.trigger, arc.weight, arc.delay]),
        ),
      ),
    net &&
      graph &&
      section(
        'State graph',
        await picture(
          stateDot(net, graph),
          `Signals: ${net.signals.map((each) => each.name).join(' ')}. R and F are about to rise and fall. Coding conflicts are red.`,
        ),
      ),
    logic && section('Equations', equations(logic)),
    netlist &&
      section(
        'Schematic',
        await picture(schematicDot(netlist), 'Each box is a cell, with its net and its rise delay.'),
      ),
  ];
  return {
    'report.html': page(`${name}: ${status}`, body),
    ...Object.fromEntries(traces.map((trace, index) => [`trace-${index + 1}.vcd`, writeVcd(trace)])),
  };
}

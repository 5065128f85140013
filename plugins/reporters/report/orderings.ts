// What a circuit asks of its delays, as tables of the report.
import { type Constraints, formatBounds, type PathOrdering } from 'rubato-eda/model';
import { html, type Markup, table } from './markup.ts';

const path = (edges: readonly string[]): Markup => html`<code>${edges.join(' ')}</code>`;

function races(claim: string, all: readonly PathOrdering[]): Markup {
  const rows = all.map(({ from, fast, slow, slack, corner }) => [path([from]), path(fast), path(slow), slack, corner]);
  return html`<p>${claim}</p>\n${table(['From', 'This ends first', 'Before this', 'Slack', 'Corner'], rows)}`;
}

function describeForks(forks: Constraints['forks']): Markup {
  if (!forks) return html`<p>Every fork is taken to be isochronic.</p>\n`;
  if (forks.length === 0) return html`<p>Its wires may have any delays.</p>\n`;
  return races('Its wires may have any delays that meet these. net__reader is the wire to one reader.', forks);
}

/** Nothing if the flow has not looked for orderings. */
export function describeDependence({ orderings, forks, bounds }: Constraints): Markup[] | undefined {
  if (bounds) {
    const rows = bounds.map(({ net, rise, fall, corner }) => [net, formatBounds(rise), formatBounds(fall), corner]);
    const claim = 'No orderings are proven, so each gate must keep within these bounds, with its wires.';
    return [html`<p>${claim}</p>\n${table(['Net', 'Rise', 'Fall', 'Corner'], rows)}`];
  }
  if (!orderings) return undefined;
  const gates =
    orderings.length === 0
      ? html`<p>The circuit is speed-independent: its gates may have any delays.</p>\n`
      : races('The circuit is right for any delays of its gates that meet these orderings.', orderings);
  return [gates, describeForks(forks)];
}

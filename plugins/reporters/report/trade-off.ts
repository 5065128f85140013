// Draws area against period for the points of a matrix, with a line through those that no other beats in both.
import type { BatchReport } from 'rubato-eda';
import { html, type Markup, table } from './markup.ts';

interface Point {
  readonly name: string;
  readonly area: number;
  readonly period: number;
}

/** In pixels. The margins hold the labels of the axes. */
const FRAME = { width: 640, height: 360, left: 64, right: 624, top: 16, bottom: 310 } as const;
/** An axis has about this many steps. */
const STEPS = 5;

/** Round ticks that reach past the values on both sides, and the place of a value between two pixels. */
function axisOf(values: readonly number[], from: number, to: number): { ticks: number[]; at(value: number): number } {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least || most || 1) / STEPS;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((each) => each * power >= rough) ?? 10);
  const [first, last] = [Math.max(0, Math.ceil(least / step) - 1), Math.floor(most / step) + 1];
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, at) => Number(((first + at) * step).toPrecision(6))),
    at: (value) => Math.round(from + ((to - from) * (value / step - first)) / (last - first)),
  };
}

const beats = (a: Point, b: Point): boolean =>
  a.area <= b.area && a.period <= b.period && (a.area < b.area || a.period < b.period);

function draw(design: string, unsorted: readonly Point[]): Markup {
  const { width, height, left, right, top, bottom } = FRAME;
  const points = unsorted.toSorted((a, b) => a.area - b.area || a.period - b.period);
  const [areas, periods] = [points.map(({ area }) => area), points.map(({ period }) => period)];
  const [x, y] = [axisOf(areas, left, right), axisOf(periods, bottom, top)];
  const front = points.filter((point) => !points.some((other) => beats(other, point)));
  const placeOf = ({ area, period }: Point): string => `${x.at(area)},${y.at(period)}`;
  // Points that fall together share one mark and its number.
  const places = [...new Set(points.map(placeOf))];
  const marks = places.map((place, at) => {
    const fill = front.some((point) => placeOf(point) === place) ? '#1b7a3d' : '#5a6275';
    return html`<g transform="translate(${place})"><circle r="10" fill="${fill}"/><text y="4" fill="#fff">${at + 1}</text></g>\n`;
  });
  const rows = points.map((point) => [places.indexOf(placeOf(point)) + 1, point.name, point.area, point.period]);
  return html`<h2>Area and period of ${design}</h2>
<div class="picture"><svg role="img" aria-label="Area against period" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-size="12" text-anchor="middle">
${x.ticks.map((tick) => html`<path d="M${x.at(tick)} ${top}V${bottom}" stroke="#d8dce4"/><text x="${x.at(tick)}" y="${bottom + 18}">${tick}</text>\n`)}
${y.ticks.map((tick) => html`<path d="M${left} ${y.at(tick)}H${right}" stroke="#d8dce4"/><text x="${left - 8}" y="${y.at(tick) + 4}" text-anchor="end">${tick}</text>\n`)}
<text x="${(left + right) / 2}" y="${height - 8}">area</text>
<text transform="translate(14,${(top + bottom) / 2}) rotate(-90)">cycle period</text>
<polyline points="${front.map(placeOf).join(' ')}" fill="none" stroke="#1b7a3d" stroke-width="2"/>
${marks}</svg></div>
<p class="note">No other point is better than a green one in both.</p>
${table(['mark', 'point', 'area', 'period'], rows)}`;
}

/** One picture for each design of which several points pass and have a period. */
export function drawTradeOffs(results: BatchReport['results']): Markup[] {
  const designs = new Map<string, Point[]>();
  for (const { folder, status, metrics } of results) {
    const { 'techmap.area': area, 'techmap.period': period } = metrics;
    const cut = folder.lastIndexOf('/');
    if (status !== 'pass' || cut < 0 || typeof area !== 'number' || typeof period !== 'number') continue;
    const design = folder.slice(0, cut);
    designs.set(design, [...(designs.get(design) ?? []), { name: folder.slice(cut + 1), area, period }]);
  }
  return [...designs].filter(([, points]) => points.length > 1).map(([design, points]) => draw(design, points));
}

/** Text that is markup already. All other text is escaped wherever it is put into a template. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Part = Markup | string | number | undefined | false | readonly Part[];

/** Safe in HTML and XML, as content and as an attribute. XML has no way to write control characters. */
export function escapeText(text: string): string {
  return text
    .replace(/[&<>"']/g, (each) => `&#${each.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\n\t]|[\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

function render(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (typeof part === 'object') return part.map(render).join('');
  return part === undefined || part === false ? '' : escapeText(String(part));
}

export function html(pieces: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(pieces.map((piece, index) => piece + render(parts[index])).join(''));
}

export function table(head: readonly string[], rows: readonly (readonly Part[])[]): Markup {
  const body = rows.map(
    (row) =>
      html`<tr>${row.map((cell) => html`<td${typeof cell === 'number' && html` class="number"`}>${cell}</td>`)}</tr>\n`,
  );
  return html`<div class="wide"><table>\n<tr>${head.map((cell) => html`<th>${cell}</th>`)}</tr>\n${body}</table></div>\n`;
}

export const badge = (status: string): Markup => html`<span class="badge ${status}">${status}</span>`;

const STYLE = new Markup(`
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2330; background: #fff; max-width: 66rem; margin: 1.5rem auto; padding: 0 1rem }
h1 { margin: 0 0 .3rem; overflow-wrap: anywhere } h2 { margin: 1.8rem 0 .5rem; font-size: 1.15rem; border-bottom: 1px solid #d8dce4 }
table { border-collapse: collapse } th, td { padding: .12rem .7rem; text-align: left; border-bottom: 1px solid #eceef2 }
.number { text-align: right; font-variant-numeric: tabular-nums } .wide, pre { overflow: auto } .note { color: #5a6275 }
.picture svg { max-width: 100%; height: auto; max-height: 46rem } pre { background: #f5f6f9; padding: .5rem .8rem }
.badge { padding: .1em .5em; border-radius: .3em; color: #fff; background: #b3261e; font-size: .8em; vertical-align: middle }
.badge.pass { background: #1b7a3d } .badge.limit, .badge.warning { background: #9a6700 } .badge.info { background: #3b6ea5 }
.assumptions { border: 2px solid #9a6700; background: #fff8e5; padding: .2rem 1rem; border-radius: .4rem }
`);

/** The policy is a second guard: the page has no script, and may load nothing. */
export function page(title: string, body: Part): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head>
<body>
${body}</body></html>
`.text;
}

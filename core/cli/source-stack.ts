// Turns a stack trace of the bundle into one of the source. Node's own --enable-source-maps would read every map
// at every start, and would have to be passed on to each worker; here a map is read only when a trace is shown.
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { fileURLToPath } from 'node:url';

const PLACE = /(file:\/\/\S+\.[cm]?js):(\d+):(\d+)/g;

function inSource(place: string, url: string, line: string, column: string): string {
  try {
    const map = new SourceMap(JSON.parse(readFileSync(new URL(`${url}.map`), 'utf8')));
    // Traces count from 1, and maps from 0.
    const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
    if (!('originalSource' in entry)) return place;
    const source = fileURLToPath(new URL(entry.originalSource, url));
    return `${source}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  } catch {
    // A file with no usable map beside it, as most external plugins are, is its own source.
    return place;
  }
}

export function sourceStack(stack: string): string {
  return stack.replace(PLACE, inSource);
}

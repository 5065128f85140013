import type { Locator, Token } from 'rubato-eda';
import type { Assumption, Bit, Netlist } from 'rubato-eda/model';
import { INITIAL_STATE, readBounds, readValues } from '../text.ts';
import type { Delay, Module } from './syntax.ts';

/** What Workcraft and Rubato say in the comments of a module. */
export interface Remarks {
  readonly values: ReadonlyMap<string, Bit>;
  readonly delays: ReadonlyMap<string, Delay>;
  readonly environment: readonly Assumption[];
  /** The items that stand under "should have a short delay". */
  readonly instant: ReadonlySet<Module['items'][number]>;
  readonly reset?: Netlist['reset'];
}

const RANGE = String.raw`\[\s*([\d.]+)\s*,\s*([\d.]+|inf)\s*\]`;
const GATE = new RegExp(String.raw`^assume (\S+) rise ${RANGE} fall ${RANGE}$`);
const INPUT = new RegExp(String.raw`^assume (\S+) ${RANGE}$`);
const RESET = /^assume (\S+) is a reset, released to ([01])$/;

export function readRemarks({ items }: Module, comments: readonly Token[], locator: Locator): Remarks {
  const [values, delays, environment, instant] = [
    new Map<string, Bit>(),
    new Map<string, Delay>(),
    [] as Assumption[],
    new Set<Module['items'][number]>(),
  ];
  let reset: Netlist['reset'];
  let listedAt = -1;
  let item = 0;
  for (const { text: whole, at } of comments) {
    const text = whole.replace(/^\/[/*]|\*\/$/g, '').trim();
    const { line } = locator.origin(at);
    const [gate, input, released, listing] = [GATE, INPUT, RESET, INITIAL_STATE].map((pattern) => pattern.exec(text));
    while (item < items.length && items[item].at < at) item++;
    if (listing || line === listedAt + 1) {
      for (const [name, value] of readValues(listing ? text.slice(listing.index + listing[0].length) : text))
        values.set(name, value);
      listedAt = line;
    } else if (gate)
      delays.set(gate[1], {
        rise: readBounds(gate[2], gate[3], at, locator),
        fall: readBounds(gate[4], gate[5], at, locator),
      });
    else if (input) environment.push({ transition: input[1], delay: readBounds(input[2], input[3], at, locator) });
    else if (released) reset = { net: released[1], active: released[2] === '0' ? 1 : 0 };
    // Only a comment on a line of its own speaks of the next statement.
    else if (
      /should have a short delay/i.test(text) &&
      items[item]?.after < at &&
      locator.origin(items[item].after).line < line
    )
      instant.add(items[item]);
  }
  return { values, delays, environment, instant, reset };
}

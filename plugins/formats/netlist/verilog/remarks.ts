// The comments in which a Verilog file states what the language has no words for.
import type { Locator, Token } from 'rubato-eda';
import type { Assumption, Bit, Netlist } from 'rubato-eda/model';
import { type Comment, readInitialState, standsAlone } from '../initial-state.ts';
import { readTimingRemark } from '../timing-remarks.ts';
import type { Delay } from './delays.ts';
import type { LocalBit } from './scope.ts';
import type { Item, Module } from './tree.ts';

/** What Workcraft and Rubato say in the comments of a module. */
export interface Remarks {
  readonly values: readonly (readonly [LocalBit, Bit])[];
  readonly delays: { readonly net: LocalBit; readonly delay: Delay; readonly at: number }[];
  /** The nets whose assignment stands for a generalized C-element. */
  readonly setReset: { readonly net: LocalBit; readonly at: number }[];
  readonly environment: (Assumption & { readonly at: number })[];
  /** The items that stand under "This inverter should have a short delay". */
  readonly instant: Set<Item>;
  reset?: Netlist['reset'] & { readonly at: number };
}

const RESET = /^assume (\S+) is a reset, released to ([01])$/;
const SET_RESET = /^assume (\S+) is never set and reset at once$/;
const SHORT_DELAY = /^this \w+ should have a short delay\.?$/i;
const RESEMBLES_REMARK =
  /^assume\s+\S+\s+(rise|fall|\[|is a reset|is never set)|should have a short delay|values at the initial state/i;
const SYNTHESIS_SWITCH = /^(?:synopsys|synthesis|pragma)\s+translate_(on|off)\b/;

/** The bit that a comment names. An escaped name comes before a bit of a bus that reads the same. */
function bitNamed(name: string, { nets }: Module): LocalBit | undefined {
  if (nets.has(name) && !nets.get(name)?.range) return { net: name };
  const [, net, digits] = /^(.+)\[(\d+)\]$/.exec(name) ?? [];
  const range = nets.get(net)?.range;
  const index = Number(digits);
  return range && index >= Math.min(...range) && index <= Math.max(...range) ? { net, index } : undefined;
}

function withoutMarks({ text, at }: Token): Comment {
  return { text: (text.startsWith('//') ? text.slice(2) : text.slice(2, -2)).trim(), at };
}

/** The offsets between which comments hide the text from synthesis, and not from a simulator. */
function hiddenFromSynthesis(comments: readonly Comment[]): [from: number, to: number][] {
  const regions: [number, number][] = [];
  for (const { text, at } of comments) {
    const state = SYNTHESIS_SWITCH.exec(text)?.[1];
    const last = regions.at(-1);
    if (last?.[1] === Infinity) {
      if (state === 'on') last[1] = at;
    } else if (state === 'off') regions.push([at, Infinity]);
  }
  return regions;
}

function warnIfLikeRemark({ text, at }: Comment, locator: Locator): void {
  if (!RESEMBLES_REMARK.test(text)) return;
  const hint = 'docs/formats.md lists the comments that have a meaning inside a module.';
  locator.warn(at, 'netlist.ignored', 'this comment has no effect', hint);
}

function readRemarks(module: Module, comments: readonly Comment[], locator: Locator): Remarks {
  const { items } = module;
  const { values, others } = readInitialState(comments, (name) => !!bitNamed(name, module), locator);
  const netNamed = (name: string, at: number): LocalBit => {
    const bit = bitNamed(name, module);
    if (bit) return bit;
    throw locator.error(at, 'netlist.invalid', `this comment names ${name}, which is no net of ${module.name}`);
  };
  const remarks: Remarks = {
    values: [...values].map(([name, value]) => [netNamed(name, module.at), value]),
    delays: [],
    setReset: [],
    environment: [],
    instant: new Set(),
  };
  let next = 0;
  for (const comment of others) {
    const { text, at } = comment;
    const timing = readTimingRemark(comment, locator);
    const reset = RESET.exec(text);
    const setReset = SET_RESET.exec(text);
    while (next < items.length && items[next].at < at) next++;
    // Only a comment on a line of its own speaks of the next statement.
    const leadsItem = items[next]?.after < at && standsAlone(comment, locator);
    if (timing && 'net' in timing) remarks.delays.push({ net: netNamed(timing.net, at), delay: timing.delay, at });
    else if (timing) remarks.environment.push({ ...timing, at });
    else if (setReset) remarks.setReset.push({ net: netNamed(setReset[1], at), at });
    else if (reset) {
      if (remarks.reset) throw locator.error(at, 'netlist.invalid', 'a module has one reset at most');
      remarks.reset = { net: reset[1], active: reset[2] === '0' ? 1 : 0, at };
    } else if (SHORT_DELAY.test(text) && leadsItem) remarks.instant.add(items[next]);
    else warnIfLikeRemark(comment, locator);
  }
  return remarks;
}

/** The remarks of the modules that the design uses, each read when it is first asked for. */
export class RemarkBook {
  readonly read = new Map<Module, Remarks>();
  private readonly comments = new Map<Module, readonly Comment[]>();
  private readonly hidden: readonly (readonly [number, number])[];
  private readonly locator: Locator;

  constructor(modules: readonly Module[], tokens: readonly Token[], locator: Locator) {
    const comments = tokens.map(withoutMarks);
    this.locator = locator;
    this.hidden = hiddenFromSynthesis(comments);
    let next = 0;
    const takeUntil = (offset: number): Comment[] => {
      const first = next;
      while (comments[next]?.at < offset) next++;
      return comments.slice(first, next);
    };
    for (const module of modules) {
      for (const comment of takeUntil(module.at)) warnIfLikeRemark(comment, locator);
      this.comments.set(module, takeUntil(module.end));
    }
    for (const comment of takeUntil(Infinity)) warnIfLikeRemark(comment, locator);
  }

  of(module: Module): Remarks {
    const known = this.read.get(module);
    if (known) return known;
    const regions = this.hidden.filter(([from, to]) => from < module.end && to > module.at);
    const hidden = module.items.find(({ at }) => regions.some(([from, to]) => from < at && at < to));
    if (hidden) {
      const message = 'translate_off hides this from synthesis, so the circuit is not the one that is simulated';
      throw this.locator.error(hidden.at, 'netlist.unsupported', message, 'Remove the comment, or what it hides.');
    }
    const remarks = readRemarks(module, this.comments.get(module) ?? [], this.locator);
    this.read.set(module, remarks);
    return remarks;
  }
}

/** Says what the comments add to the Verilog, and which of them speak of ports that are not the top's. */
export function announceRemarks(all: ReadonlyMap<Module, Remarks>, top: Module, locator: Locator): void {
  const taken: { at: number }[] = [];
  for (const [module, { delays, instant, environment, reset }] of all) {
    const ofPorts = [...environment, ...(reset ? [reset] : [])];
    for (const remark of [...delays, ...instant, ...(module === top ? ofPorts : [])]) taken.push(remark);
    for (const { at } of module === top ? [] : ofPorts)
      locator.warn(at, 'netlist.ignored', 'this assumption has an effect only in the top module');
  }
  if (taken.length === 0) return;
  locator.diagnostics.push({
    severity: 'info',
    code: 'netlist.remark',
    message: `assumed, as comments state: ${taken.length} of the delays, response times and resets`,
    ...locator.origin(taken[0].at),
  });
}

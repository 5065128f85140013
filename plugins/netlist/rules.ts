import { type GateDraft, Locator, type ReadNetlist, type SourceFile } from 'rubato-eda';
import { type Bit, constant, type Formula, not, or, UNBOUNDED } from 'rubato-eda/model';
import { INITIAL_STATE, linesOf, readFormula, readValues } from './text.ts';

/** Production rules: one product to a line. They carry no delays. */
export function readRules(source: SourceFile): ReadNetlist {
  const locator = new Locator(source);
  const heads = new Map<string, { at: number; terms: Map<string, Formula[]> }>();
  const values = new Map<string, Bit>();
  let listing = false;
  for (const { text, at } of linesOf(locator)) {
    if (text.startsWith('#')) {
      if (listing) for (const [name, value] of readValues(text.slice(1))) values.set(name, value);
      listing = INITIAL_STATE.test(text);
      continue;
    }
    const line = text.split('#')[0].trimEnd();
    const [colon, close] = [
      line.indexOf(':', line.indexOf('(') < 0 ? 0 : line.lastIndexOf(':', line.indexOf('('))),
      line.lastIndexOf(']'),
    ];
    const [, sign, name] = /^\[\s*([+~-]?)(\S+)\s*$/.exec(line.slice(0, colon)) ?? [];
    if (!name || colon < 0 || close < colon || !/^\s*(combinational)?$/i.test(line.slice(close + 1))) {
      throw locator.error(at, 'netlist.syntax', 'this is no production rule', 'A rule reads [+x: (a & ~b)].');
    }
    const body = line.slice(colon + 1, close);
    const head = heads.get(name) ?? { at, terms: new Map<string, Formula[]>() };
    const term = /^\s*\(\s*\)\s*$/.test(body) ? constant(1) : readFormula(body, at + colon + 1, locator);
    head.terms.get(sign)?.push(term) ?? head.terms.set(sign, [term]);
    heads.set(name, head);
    if (head.terms.size > 1 && (head.terms.has('') || head.terms.has('~'))) {
      throw locator.error(
        at,
        'netlist.invalid',
        `${name} has rules of more than one form`,
        'Give it set and reset rules, or one combinational form.',
      );
    }
  }
  const gates = [...heads].map(([output, { at, terms }]): GateDraft => {
    const sum = (sign: string): Formula => or(terms.get(sign) ?? []);
    const behaviour = terms.has('')
      ? { function: sum('') }
      : terms.has('~')
        ? { function: not(sum('~')) }
        : { set: sum('+'), reset: sum('-') };
    return {
      output,
      ...behaviour,
      initial: values.get(output),
      rise: UNBOUNDED,
      fall: UNBOUNDED,
      origin: locator.origin(at),
    };
  });
  return { name: locator.stem, gates, environment: [], diagnostics: [] };
}

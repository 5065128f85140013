import type { Tokens } from 'rubato-eda';
import type { Directives, Timescale } from './tree.ts';

export const NO_DIRECTIVES: Directives = { implicitNets: true, isCell: false };

const EXPONENTS: Readonly<Record<string, number>> = { s: 0, ms: -3, us: -6, ns: -9, ps: -12, fs: -15 };

function readTime(tokens: Tokens): number {
  const { text, at } = tokens.expectKind('number', 'a time, such as 1ns');
  const whole = /^\d+$/.test(text) ? text + tokens.next().text : text;
  const [, zeros, unit] = /^1(0{0,2})([munpf]?s)$/.exec(whole) ?? [];
  if (!unit) throw tokens.error('a timescale is 1, 10 or 100 of s, ms, us, ns, ps or fs', { at });
  return EXPONENTS[unit] + zeros.length;
}

function readTimescale(tokens: Tokens): Timescale {
  const start = tokens.peek();
  const unit = readTime(tokens);
  tokens.expect('/');
  const precision = readTime(tokens);
  if (precision > unit) throw tokens.error('the precision of a timescale cannot be coarser than its unit', start);
  return { unit, precision };
}

/** Reads one compiler directive, and gives what holds after it. */
export function readDirective(tokens: Tokens, before: Directives): Directives {
  const directive = tokens.next();
  const unsupported = (what: string) => tokens.error(`"${what}" is not supported`, directive, 'netlist.unsupported');
  switch (directive.text) {
    case '`timescale':
      return { ...before, timescale: readTimescale(tokens) };
    case '`celldefine':
    case '`endcelldefine':
      return { ...before, isCell: directive.text === '`celldefine' };
    case '`resetall':
      return NO_DIRECTIVES;
    case '`default_nettype': {
      // The other types pull a net up or down, or resolve several drivers.
      const type = tokens.next().text;
      if (!['none', 'wire', 'tri', 'uwire'].includes(type)) throw unsupported(`${directive.text} ${type}`);
      return { ...before, implicitNets: type !== 'none' };
    }
    default:
      throw unsupported(directive.text);
  }
}

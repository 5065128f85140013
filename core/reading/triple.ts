import type { Bounds } from '../model/index.ts';

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** The range of a number, or of `min:typ:max`, in which some may be left out. Undefined if the text is neither. */
export function parseTriple(text: string): Bounds | undefined {
  const parts = text.split(':');
  const given = parts.filter((part) => part !== '');
  if (parts.length !== 1 && parts.length !== 3) return undefined;
  if (given.length === 0 || !given.every((part) => NUMBER.test(part))) return undefined;
  const values = given.map(Number);
  return values.every(Number.isFinite) ? [Math.min(...values), Math.max(...values)] : undefined;
}

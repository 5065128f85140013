const RESERVED = /[\s\p{C}\ufffd,<>{}=#]|^\./u;
const RESERVED_IN_SIGNALS = /[()&|^~/]|[+-]$|^(0|1|true|false)$/;

/** The part of a name that the format cannot carry, if any. Formulas hold signals, so those have more limits. */
export function reservedPart(name: string, kind: 'signal' | 'node'): string | undefined {
  return (RESERVED.exec(name) ?? (kind === 'signal' ? RESERVED_IN_SIGNALS.exec(name) : null))?.[0];
}

export interface NodeName {
  /** Without the instance suffix. */
  readonly label: string;
  /** The label without its edge. */
  readonly base: string;
  readonly edge: '+' | '-' | '~' | undefined;
  /** `/2`, or nothing for instance 0. */
  readonly suffix: string;
}

export function splitNodeName(name: string): NodeName {
  const slash = name.lastIndexOf('/');
  const numbered = slash > 0 && /^\d+$/.test(name.slice(slash + 1));
  const label = numbered ? name.slice(0, slash) : name;
  const suffix = numbered && name.slice(slash) !== '/0' ? name.slice(slash) : '';
  const last = label.at(-1);
  const edge = last === '+' || last === '-' || last === '~' ? last : undefined;
  return { label, base: edge ? label.slice(0, -1) : label, edge, suffix };
}

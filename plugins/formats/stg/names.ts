/** Besides separators: what starts a comment in other languages or an annotation, and the weight of an arc. */
const RESERVED = /[\s\p{C}\ufffd,<>{}=#]|^(?:[.;%([]|\/[/*]|--)|\(\d+\)$/u;
const RESERVED_IN_SIGNALS = /[()&|^~/]|[+-]$|^(0|1|true|false)$/;

/** The part of a name that the format cannot carry, if any. Formulas hold signals, so those have more limits. */
export function reservedPart(name: string, kind: 'signal' | 'node'): string | undefined {
  return (RESERVED.exec(name) ?? (kind === 'signal' ? RESERVED_IN_SIGNALS.exec(name) : null))?.[0];
}

/** The signal that a name would change in SIS or petrify, in a way that has no edge: `a*`, `a^0` or `a^1`. */
export function unsupportedEdge(name: string): string | undefined {
  return /^(.+)(?:\*|\^[01])(?:\/\d+)?$/.exec(name)?.[1];
}

/** The signal of which a name may be a mistyped edge, such as `a+1`, `a+/` or `a` with a dash that is no minus. */
export function mistypedEdge(name: string): string | undefined {
  return /^(.+?)[+~\u2212\p{Pd}][^\p{L}]*$|^(.+?)[+~-]\/.*$/u.exec(name)?.slice(1).find(Boolean);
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

// A checked program: calls are expanded, names are resolved, and every value is a vector of bits.
import type { Origin } from 'rubato-eda/model';

export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
  readonly width: number;
}

export interface Channel {
  readonly kind: 'channel';
  readonly name: string;
  readonly width: number;
  /** A `sync` port becomes an input or an output by its first use. */
  direction: 'input' | 'output' | 'sync' | 'local';
}

export type Operator = '+' | '-' | '&' | '|' | '^' | '==' | '!=' | '<' | '<=' | '>' | '>=';

/** Unsigned. The operands of an operator have one width, and so has the result, unless it is a comparison. */
export type Value = { readonly width: number } & (
  | { readonly op: 'constant'; readonly value: bigint }
  | { readonly op: 'read'; readonly from: Variable | Channel }
  | { readonly op: 'slice'; readonly of: Value; readonly low: number }
  | { readonly op: 'not'; readonly of: Value }
  /** The least significant part first. */
  | { readonly op: 'join'; readonly parts: readonly Value[] }
  | { readonly op: Operator; readonly left: Value; readonly right: Value }
);

/** A value to print. A signed one is in two's complement. */
export type Printed = Value & { readonly signed?: boolean };

export type Command = { readonly origin: Origin } & (
  | { readonly kind: 'assign'; readonly to: Variable; readonly value: Value }
  | { readonly kind: 'send'; readonly to: Channel; readonly value: Value }
  | { readonly kind: 'print'; readonly items: readonly (Printed | string)[] }
  /** The data of the channels stays valid throughout the body. */
  | {
      readonly kind: 'select';
      readonly branches: readonly { readonly channels: readonly Channel[]; readonly body: Command }[];
    }
  | { readonly kind: 'sequence' | 'parallel'; readonly parts: readonly Command[] }
  /** The body of the first condition that holds, or else the last body. */
  | { readonly kind: 'choose'; readonly conditions: readonly Value[]; readonly bodies: readonly Command[] }
  /** `before`, and while the condition holds, `body` and `before` again. */
  | { readonly kind: 'while'; readonly before?: Command; readonly condition: Value; readonly body: Command }
  | { readonly kind: 'loop'; readonly body: Command }
);

export interface Program {
  readonly name: string;
  readonly ports: readonly Channel[];
  readonly body: Command;
}

export function operandsOf(value: Value): readonly Value[] {
  return 'of' in value ? [value.of] : 'parts' in value ? value.parts : 'left' in value ? [value.left, value.right] : [];
}

export function sourcesOf(value: Value): (Variable | Channel)[] {
  return value.op === 'read' ? [value.from] : operandsOf(value).flatMap(sourcesOf);
}

export function childrenOf(command: Command): readonly Command[] {
  if ('parts' in command) return command.parts;
  if (command.kind === 'select') return command.branches.map(({ body }) => body);
  if (command.kind === 'while' && command.before) return [command.before, command.body];
  return 'bodies' in command ? command.bodies : 'body' in command ? [command.body] : [];
}

/** `shows` is the part of `reads` from which the data of a send is computed. */
export type Uses = Record<'reads' | 'shows' | 'writes' | 'sends' | 'receives', Set<Variable | Channel>>;

/** What a command and all within it read, write, send on and receive from. */
export function usesOf(command: Command): Uses {
  const uses = {
    reads: new Set<Variable | Channel>(),
    shows: new Set<Variable | Channel>(),
    writes: new Set<Variable | Channel>(),
    sends: new Set<Variable | Channel>(),
    receives: new Set<Variable | Channel>(),
  };
  for (const pending = [command]; pending.length > 0; ) {
    const each = pending.pop() ?? command;
    for (const value of valuesOf(each))
      if (typeof value !== 'string') for (const source of sourcesOf(value)) uses.reads.add(source);
    if (each.kind === 'send') for (const source of sourcesOf(each.value)) uses.shows.add(source);
    if ('to' in each) uses[each.kind === 'assign' ? 'writes' : 'sends'].add(each.to);
    for (const channel of each.kind === 'select' ? each.branches.flatMap(({ channels }) => channels) : [])
      uses.receives.add(channel);
    for (const child of childrenOf(each)) pending.push(child);
  }
  return uses;
}

/** What a command itself computes or prints, apart from the commands inside it. */
function valuesOf(command: Command): readonly (Value | string)[] {
  if ('value' in command) return [command.value];
  if ('conditions' in command) return command.conditions;
  if ('condition' in command) return [command.condition];
  return 'items' in command ? command.items : [];
}

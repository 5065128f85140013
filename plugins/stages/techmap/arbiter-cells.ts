// Places the cells between the requests and the signals that arbitrate.
// Invariant: a signal that starts high holds all its mutexes, and one that starts low holds none.
import type { Bit, Gate } from 'rubato-eda/model';
import type { Arbiter, Mutex } from './arbitration.ts';
import type { NetlistBuilder, OutputNet } from './netlist-builder.ts';

/** A signal, and the net that requests it. */
export interface Request {
  readonly signal: OutputNet;
  readonly net: string;
  readonly placement: Pick<Gate, 'module'>;
}

export class ArbiterBuilder {
  private readonly builder: NetlistBuilder;
  private readonly freshName: (stem: string) => string;
  /** The first side of each mutex, which is placed with its second. */
  private readonly halves = new Map<Mutex, { readonly request: string; readonly grant: OutputNet }>();

  constructor(builder: NetlistBuilder, freshName: (stem: string) => string) {
    this.builder = builder;
    this.freshName = freshName;
  }

  /** Returns the nets that it adds on the way to the signal. */
  add(arbiter: Arbiter, { signal, net, placement }: Request): string[] {
    const { builder } = this;
    if (arbiter.kind === 'wait') {
      builder.addCell(arbiter.cell, [net, arbiter.sensed], [signal], { ...placement, wait: true });
      return [];
    }
    const { mutexes, interlocks } = arbiter;
    const added: string[] = [];
    const inner = (suffix: string, initial: Bit): OutputNet => {
      const name = this.freshName(`${signal.net}_${suffix}`);
      added.push(name);
      return { net: name, initial };
    };
    let previous = net;
    for (const mutex of mutexes) {
      const isLast = mutex === mutexes.at(-1) && interlocks.length === 0;
      const grant = isLast ? signal : inner('won', signal.initial);
      this.addSide(mutex, previous, grant, placement);
      previous = grant.net;
    }
    for (const interlock of interlocks) {
      const lost = inner('lost', signal.initial ? 0 : 1);
      const free = interlock === interlocks.at(-1) ? signal : inner('free', signal.initial);
      builder.addCell(interlock.inverter, [previous], [lost], placement);
      builder.addCell(interlock.nor, [lost.net, ...interlock.rivals], [free], placement);
      previous = free.net;
    }
    return added;
  }

  private addSide(mutex: Mutex, request: string, grant: OutputNet, placement: Request['placement']): void {
    const first = this.halves.get(mutex);
    if (!first) {
      this.halves.set(mutex, { request, grant });
      return;
    }
    const named = { ...placement, mutex: this.freshName('mutex') };
    this.builder.addCell(mutex.cell, [first.request, request], [first.grant, grant], named);
  }
}

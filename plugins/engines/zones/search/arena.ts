// The memory of the WebAssembly kernel, in which all DBMs lie.
import { WASM } from '../kernel.generated.ts';
import { ZONE_SEARCH } from '../tuning.ts';

type Operation = (...args: number[]) => number;

/** See assembly/zones.ts. */
type Kernel = Record<'setScratch' | 'order' | 'extend' | 'gather' | 'pack' | 'find', Operation> & {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
};

// Node has WebAssembly, but its types come only with those of the browser.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernel };
};

const PAGE = 1 << 16;

const ADDRESSABLE = 2 ** 32 - PAGE;

let compiled: object | undefined;
let idle: Kernel | undefined;

export class ArenaFull extends Error {}

/** The kernel's memory, handed out in blocks. An address counts words. */
export class Arena {
  readonly kernel: Kernel;
  /** Replaced when the memory grows. */
  words: Int32Array;
  private top = 16;
  private readonly freed = new Map<number, number[]>();

  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(WASM, 'base64'));
    this.kernel = idle ?? new WebAssembly.Instance(compiled).exports;
    idle = undefined;
    this.words = new Int32Array(this.kernel.memory.buffer);
  }

  get bytes(): number {
    return 4 * this.top;
  }

  allocate(words: number): number {
    const reused = this.freed.get(words)?.pop();
    if (reused !== undefined) return reused;
    this.top += words;
    if (this.top > this.words.length) {
      if (this.bytes > ADDRESSABLE) throw new ArenaFull();
      const { memory } = this.kernel;
      const wanted = Math.min(ADDRESSABLE, 1.5 * this.bytes + 16 * PAGE);
      memory.grow(Math.ceil((wanted - memory.buffer.byteLength) / PAGE));
      this.words = new Int32Array(memory.buffer);
    }
    return this.top - words;
  }

  free(address: number, words: number): void {
    const list = this.freed.get(words);
    if (list) list.push(address);
    else this.freed.set(words, [address]);
  }

  /** Leaves a small memory for the next search, since inner loops run thousands of them. */
  close(): void {
    if (this.words.byteLength <= ZONE_SEARCH.mostBytesReused) idle = this.kernel;
  }
}

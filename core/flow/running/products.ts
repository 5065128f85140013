import type { Diagnostic } from '../diagnostic.ts';
import { hold } from './step.ts';
import type { StepResult, Store } from './step-result.ts';

function assign<Value>(map: Map<string, Value>, from: ReadonlyMap<string, Value>): void {
  map.clear();
  for (const [key, value] of from) map.set(key, value);
}

/** Takes back each change from `before` to `after` that nothing has overwritten since. */
function revert<Value>(
  map: Map<string, Value>,
  before: ReadonlyMap<string, Value>,
  after: ReadonlyMap<string, Value>,
): void {
  for (const key of new Set([...before.keys(), ...after.keys()])) {
    if (map.get(key) !== after.get(key)) continue;
    const old = before.get(key);
    if (old === undefined) map.delete(key);
    else map.set(key, old);
  }
}

/** What the steps so far have given. */
export class Products {
  readonly store: Store = new Map();
  readonly metrics = new Map<string, number>();
  readonly files = new Map<string, string>();
  /** By step, so that a later round of a repeat replaces what an earlier one said. */
  readonly said = new Map<string, readonly Diagnostic[]>();
  /** For each file, the step that alone has written it, if there is one. */
  private readonly authors = new Map<string, string>();

  /** Empty, or a copy. */
  constructor(from?: Products) {
    if (from) this.resetTo(from);
  }

  add(id: string, { gave, metrics = {}, files = {}, diagnostics = [] }: StepResult): void {
    for (const [name, held] of gave) this.store.set(name, held);
    for (const [key, value] of Object.entries(metrics)) this.metrics.set(key, value);
    // A file that only an earlier round of this step wrote says nothing of the present one.
    for (const [name, author] of this.authors)
      if (author === id && !Object.hasOwn(files, name)) this.files.delete(name);
    for (const [name, text] of Object.entries(files)) {
      if (!this.files.has(name)) this.authors.set(name, id);
      else if (this.authors.get(name) !== id) this.authors.delete(name);
      this.files.set(name, text);
    }
    this.said.set(id, diagnostics);
  }

  /** Brings the artifact `files` up to date. */
  storeFiles(): void {
    this.store.set('files', hold(Object.fromEntries(this.files)));
  }

  resetTo(other: Products): void {
    assign(this.store, other.store);
    assign(this.metrics, other.metrics);
    assign(this.files, other.files);
    assign(this.said, other.said);
    assign(this.authors, other.authors);
  }

  revert(before: Products, after: Products): void {
    revert(this.store, before.store, after.store);
    revert(this.metrics, before.metrics, after.metrics);
    revert(this.files, before.files, after.files);
    revert(this.said, before.said, after.said);
  }
}

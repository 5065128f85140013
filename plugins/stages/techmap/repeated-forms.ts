// Covers each shape of form once. The stages of a pipeline differ only in the names of their signals.
import { type Behaviour, namesRead, rewire, variable } from 'rubato-eda/model';
import type { Cone } from './cones.ts';
import type { Coverer } from './cover.ts';
import { isSelf, selfOf, signalBehind } from './states.ts';

type Find = (signal: string, form: Behaviour) => Cone[];

/** For a way to find cones that goes by the form alone. */
export function oncePerShape(find: Find, coverer: Coverer): Find {
  const known = new Map<string, { readonly names: readonly string[]; readonly cones: readonly Cone[] }>();
  return (signal, form) => {
    const names = [...new Set([signal, ...namesRead(form)])];
    const shape = JSON.stringify(rewire(form, (name) => variable(String(names.indexOf(name)))));
    const first = known.get(shape);
    if (!first) {
      const cones = find(signal, form);
      known.set(shape, { names, cones });
      return cones;
    }
    const rename = (name: string): string =>
      isSelf(name) ? selfOf(signal, signalBehind(name).inverted) : names[first.names.indexOf(name)];
    return first.cones.map((cone) => ({ ...cone, signal, core: coverer.renamed(cone.core, rename) }));
  };
}

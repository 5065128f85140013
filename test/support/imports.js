// The graph of imports among source files, and what may not be in it. Type-only and dynamic imports count.
import { posix } from 'node:path';

const IMPORT = /(?:\bfrom '|^import '|\bimport\(\s*['`])([^'`]+)/gm;

/** Each import of files given as `{ path, text }`, with the path in the repository if it is a relative one. */
export const importsOf = (sources) =>
  sources.flatMap(({ path, text }) =>
    [...text.matchAll(IMPORT)].map(([, name]) => ({
      from: path,
      to: name.startsWith('.') ? posix.join(posix.dirname(path), name) : name,
    })),
  );

/** Such as plugins/stages/csc. */
const pluginOf = (path) => path.split('/').slice(0, 3).join('/');

/** Those of a plugin's imports that lead to a file of the product which is not that plugin's. */
export const leavingPlugin = (imports) =>
  imports.filter(({ from, to }) => /^(core|plugins|dist)\//.test(to) && pluginOf(from) !== pluginOf(to));

/** One circle for each import that a depth-first search finds leading back. There is none only if there is no circle. */
export function circlesIn(imports) {
  const targets = new Map();
  for (const { from, to } of imports) targets.set(from, new Set(targets.get(from)).add(to));
  const circles = [];
  const finished = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    else if (!finished.has(file)) {
      for (const target of targets.get(file) ?? []) visit(target, [...trail, file]);
      finished.add(file);
    }
  };
  for (const file of targets.keys()) visit(file, []);
  return circles;
}

// Loads a library through its stage.
import { parse } from 'yaml';
import { run } from './flows.js';

export const load = (use, text, set = {}) =>
  run({ stages: { library: { with: { use } } } }, '', set, { files: text && { [use]: text } });

export const cellsOf = ({ files }) =>
  Object.fromEntries(parse(files['library.yaml']).cells.map((cell) => [cell.name, cell]));

export const buffer = (more, output = '') =>
  `library (x) { cell (X) { pin (A) { direction : input; }\n${more} pin (Y) { direction : output; function : "A"; ${output} } } }`;

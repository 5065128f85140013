import { readStg } from '../../dist/plugins/formats/stg/read.js';

export { writeStg as writeSpec } from '../../dist/plugins/formats/stg/write.js';

/** The net of a .g or .lpn text. */
export const readSpec = (text, name = 'spec.g') => readStg({ name, text }).net;

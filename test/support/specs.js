import { readStg } from '../../plugins/formats/stg/read.ts';

export { writeStg as writeSpec } from '../../plugins/formats/stg/write.ts';

/** The net of a .g or .lpn text. */
export const readSpec = (text, name = 'spec.g') => readStg({ name, text }).net;

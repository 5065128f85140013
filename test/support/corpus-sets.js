import { expectedRows } from './corpus.js';

export const nets = expectedRows('nets');

/** The state-coding benchmarks that petrify solves. */
export const codingClassics = nets.filter(({ file, petrify_gc }) => file.includes('classics') && petrify_gc);

/** Those, and the small untimed nets of ATACS. */
export const mappingClassics = [
  ...codingClassics,
  ...nets.filter((row) => row.file.includes('atacs/lpn') && row.delays === 'no' && row.atacs_gc && row.atacs_gc <= 100),
];

/** The referee searches in integer time, and samples what is larger than this. */
export const REFEREE_LIMITS = { cap: 20_000, steps: 10_000 };

/** The classics on which the objective `period` is measured. */
export const periodClassics = [
  'adfast',
  'duplicator',
  'imec-alloc-outbound',
  'imec-nak-pa',
  'imec-nowick',
  'imec-ram-read-sbuf',
  'imec-sbuf-read-ctl',
  'mr0',
  'mr1',
  'par_4',
  'sis-master-read',
].map((name) => `workcraft/classics/${name}.g`);

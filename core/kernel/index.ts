export { KeyTable } from './key-table.ts';
export { seededRandom } from './random.ts';

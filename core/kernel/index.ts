export { Bdd, BddFull } from './bdd.ts';
export { Budget } from './budget.ts';
export { minimalHittingSets, solveCovering } from './covering.ts';
export { KeyTable } from './key-table.ts';
export { seededRandom } from './random.ts';
export * from './row-set.ts';

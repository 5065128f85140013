export * from './coding.ts';
export * from './equation-proof.ts';
export * from './initial-values.ts';
export * from './insertion.ts';
export * from './obligations.ts';
export * from './premises.ts';
export * from './projection.ts';
export * from './truth-table.ts';

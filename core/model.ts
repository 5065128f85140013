// What the package exports as `rubato-eda/model`: the data, and what several plugins do with it.
export * from './algorithms/index.ts';
export * from './model/index.ts';

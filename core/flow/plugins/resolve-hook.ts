import type { ResolveHook } from 'node:module';

/** Resolves `rubato-eda` to the running copy, for a module that has none of its own. */
export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    if (!/^rubato-eda(\/|$)/.test(specifier)) throw error;
    return next(specifier, { ...context, parentURL: import.meta.url });
  }
};

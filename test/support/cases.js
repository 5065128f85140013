/** How many seeded cases a test takes: all with RUBATO_FULL, as in CI, and otherwise a quarter. RUBATO_CASES overrides both. */
export const cases = (all) => Number(process.env.RUBATO_CASES ?? (process.env.RUBATO_FULL ? all : Math.ceil(all / 4)));

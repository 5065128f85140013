/** RUBATO_FULL is set, as in CI. Without it the slowest tests are reported as skipped. */
export const full = Boolean(process.env.RUBATO_FULL);

/** How many seeded cases a test takes: all with RUBATO_FULL, and otherwise a share. RUBATO_CASES overrides both. */
export const cases = (all, share = 1 / 4) => Number(process.env.RUBATO_CASES ?? (full ? all : Math.ceil(all * share)));

import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // By default one core is left free, which on a small machine halves the speed.
    maxWorkers: '100%',
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // The package is tested as built, and loaded by Node itself, as its users load it.
    server: { deps: { external: [/\/dist\//] } },
  },
});

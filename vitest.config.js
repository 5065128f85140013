import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // The package is tested as built, and loaded by Node itself, as its users load it.
    server: { deps: { external: [/\/dist\//] } },
  },
});

import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { PUBLIC_MODULES, ROOT } from './scripts/layout.js';

const literally = (text) => text.replaceAll('\\', '/').replace(/[^\w/]/g, '\\$&');

export default defineConfig({
  resolve: {
    alias: [...PUBLIC_MODULES].map(([name, source]) => ({
      find: new RegExp(`^${name}$`),
      replacement: join(ROOT, source),
    })),
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.js',
    setupFiles: 'test/support/setup.js',
    // By default one core is left free, which on a small machine halves the speed.
    maxWorkers: '100%',
    // A worker that is kept loads and compiles the engines once, and not again for each file.
    isolate: false,
    unstubEnvs: true,
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Node itself loads the source. Vitest would make each use of an import a call, which slows the engines.
    execArgv: ['--import', new URL('scripts/from-source.js', import.meta.url).href],
    server: { deps: { external: [new RegExp(`^(file://)?${literally(ROOT)}(core|plugins|scripts)/`)] } },
  },
});

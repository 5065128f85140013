import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const node = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: 'inherit' });

try {
  rmSync(new URL('../dist', import.meta.url), { recursive: true, force: true });
  node('scripts/build-kernels.js');
  node('node_modules/typescript/bin/tsc');
  node('scripts/join-modules.js');
  chmodSync(new URL('../dist/core/cli/main.js', import.meta.url), 0o755);
  node('scripts/build-catalogue.js');
} catch (error) {
  process.exitCode = error.status ?? 1;
}

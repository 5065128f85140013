import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const node = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: 'inherit' });

try {
  rmSync(new URL('../dist', import.meta.url), { recursive: true, force: true });
  node('scripts/build-kernels.js');
  node('node_modules/typescript/bin/tsc');
} catch (error) {
  process.exitCode = error.status ?? 1;
}

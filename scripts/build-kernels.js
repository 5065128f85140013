// Compiles the WebAssembly kernels, and embeds each in a module beside its source folder.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './layout.js';

const KERNELS = [
  { source: 'plugins/engines/zones/assembly/zones.ts', target: 'plugins/engines/zones/kernel.generated.ts' },
];
const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--outFile', 'kernel.wasm'];

/** A kernel whose source is as it was is left alone. */
export async function buildKernels() {
  for (const { source, target } of KERNELS) {
    const text = readFileSync(join(ROOT, source));
    const digest = createHash('sha256').update(text).update(FLAGS.join()).digest('hex');
    const header = `// Built from ${source}, ${digest}\n`;
    const module = join(ROOT, target);
    if (existsSync(module) && readFileSync(module, 'utf8').startsWith(header)) continue;
    const { main } = await import('assemblyscript/asc');
    const writeFile = (_name, bytes) =>
      writeFileSync(module, `${header}export const WASM: string = '${Buffer.from(bytes).toString('base64')}';\n`);
    const { error } = await main([source, '--baseDir', ROOT, ...FLAGS], { writeFile, stderr: process.stderr });
    if (error) throw error;
  }
}

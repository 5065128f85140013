// Compiles the WebAssembly kernels, and embeds each in a module beside its source folder.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const KERNELS = [
  { source: 'plugins/engines/zones/assembly/zones.ts', target: 'plugins/engines/zones/kernel.generated.ts' },
];
const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--outFile', 'kernel.wasm'];

for (const { source, target } of KERNELS) {
  const digest = createHash('sha256').update(readFileSync(source)).update(FLAGS.join()).digest('hex');
  const header = `// Built from ${source}, ${digest}\n`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(header)) continue;
  const { main } = await import('assemblyscript/asc');
  const writeFile = (_name, bytes) =>
    writeFileSync(target, `${header}export const WASM: string = '${Buffer.from(bytes).toString('base64')}';\n`);
  const { error } = await main([source, ...FLAGS], { writeFile, stderr: process.stderr });
  if (error) throw error;
}

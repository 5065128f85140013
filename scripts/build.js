// Makes dist/: the code, the declarations of its types, the catalogue of plugins and the schema of flows.
import './from-source.js';
import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildKernels } from './build-kernels.js';
import { bundle } from './bundle.js';
import { MANIFEST, ROOT } from './layout.js';

rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
await buildKernels();

const compiler = ['node_modules/typescript/bin/tsc', '--emitDeclarationOnly'];
const { status } = spawnSync(process.execPath, compiler, { cwd: ROOT, stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

const modulesIn = await bundle();
chmodSync(join(ROOT, MANIFEST.bin.rubato), 0o755);

// Static imports would be loaded before the hooks that read TypeScript are in place.
const { makeCatalogue } = await import('./catalogue.js');
const { CATALOGUE } = await import('../core/flow/plugins/catalogue.ts');
const { Host } = await import('../core/flow/plugins/host.ts');
const { flowJsonSchema } = await import('../core/cli/describe.ts');

writeFileSync(CATALOGUE, JSON.stringify(await makeCatalogue(modulesIn)));
writeFileSync(join(ROOT, 'dist/flow.schema.json'), JSON.stringify(await flowJsonSchema(await Host.open())));

// `node --import ./scripts/from-source.js` lets a program import the TypeScript source with no build.
import { register } from 'node:module';

register('./source-hooks.js', import.meta.url);

// One task of a job array: node job.js FOLDER FIRST. It runs its share of the orders, and leaves a file for each.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';

const [folder, first] = process.argv.slice(2);
const { module, orders, perJob } = deserialize(readFileSync(join(folder, 'orders')));
const { default: runOrder } = await import(module);
const start = (Number(first) + Number(process.env.SLURM_ARRAY_TASK_ID)) * perJob;
for (let index = start; index < Math.min(start + perJob, orders.length); index++) {
  writeFileSync(join(folder, `${index}.draft`), serialize(await runOrder(orders[index])));
  renameSync(join(folder, `${index}.draft`), join(folder, `${index}.outcome`));
}

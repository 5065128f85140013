import { z } from 'zod';
import { flowSchema } from '../flow/planning/flow-schema.ts';
import type { Host } from '../flow/plugins/host.ts';
import type { Stage } from '../flow/stage.ts';

type Schema = z.core.JSONSchema.JSONSchema;

const toSchema = (type: z.ZodType): Schema =>
  z.toJSONSchema(type, { io: 'input', unrepresentable: 'any', target: 'draft-7' });
const isSchema = (value: unknown): value is Schema =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function typeOf(schema: Schema): string {
  if (schema.enum) return schema.enum.join(' / ');
  if (schema.const !== undefined) return String(schema.const);
  if (schema.anyOf) return [...new Set(schema.anyOf.map(typeOf))].join(' / ');
  if (Array.isArray(schema.items)) return '[lower, upper]';
  if (isSchema(schema.items)) return `list of ${typeOf(schema.items)}`;
  return schema.type === 'object' ? 'map' : String(schema.type ?? 'any');
}

/** Name, type, default and description of each option. */
export function optionRows(stage: Stage): string[][] {
  return Object.entries(toSchema(stage.options).properties ?? {}).flatMap(([name, schema]) =>
    isSchema(schema)
      ? [
          [
            name,
            typeOf(schema),
            schema.default === undefined ? '' : JSON.stringify(schema.default),
            schema.description ?? '',
          ],
        ]
      : [],
  );
}

/** Key, unit, better direction and summary of each metric. */
export function metricRows(stage: Stage): string[][] {
  return Object.entries(stage.metrics ?? {}).map(([key, { unit, better, summary }]) => [key, unit, better, summary]);
}

export async function allStages(host: Host): Promise<Stage[]> {
  return Promise.all(host.names('stage').map(async (name) => (await host.stage(name)).stage));
}

/** The schema of flow files, with the options of every stage that is used under its own name or through `uses`. */
export async function flowJsonSchema(host: Host): Promise<Schema> {
  const schema = toSchema(flowSchema);
  const stages = schema.properties?.stages;
  if (!isSchema(stages) || !isSchema(stages.additionalProperties)) return schema;
  const known = await allStages(host);
  const options = ({ name }: Stage): Schema => ({ properties: { with: { $ref: `#/definitions/${name}` } } });
  // A stage that is in the flow already needs no option again.
  const definitions = Object.fromEntries(
    known.map((stage) => [stage.name, { ...toSchema(stage.options), $schema: undefined, required: undefined }]),
  );
  const named = (stage: Stage): Schema => ({
    type: 'object',
    required: ['uses'],
    properties: { uses: { const: stage.name } },
  });
  const step = {
    allOf: [stages.additionalProperties, ...known.map((stage) => ({ anyOf: [{ not: named(stage) }, options(stage)] }))],
  };
  schema.definitions = { ...definitions, '.step': step };
  stages.additionalProperties = { $ref: '#/definitions/.step' };
  const ownName = (stage: Stage): Schema => ({
    allOf: [{ $ref: '#/definitions/.step' }],
    anyOf: [options(stage), { required: ['uses'] }],
  });
  stages.properties = Object.fromEntries(
    known.map((stage) => [stage.name, { description: stage.summary, ...ownName(stage) }]),
  );
  return schema;
}

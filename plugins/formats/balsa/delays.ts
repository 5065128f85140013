// The delays of the control, the datapath and the ports, from the file beside a program.
import { boundsOption, InputError, readYaml, type SourceFile, z } from 'rubato-eda';

const time = z.int().min(0).max(1e6);

/** In units of 0.25 ns by default, as in Yoneda and Myers, "Synthesizing timed circuits from high level specification languages". */
const schema = z.strictObject({
  format: z.literal(1).optional(),
  // A cell of the library `gc` behind an inverter or a small gate.
  control: boundsOption.default([1, 8]),
  latch: time.default(3),
  multiplexer: time.default(2),
  adder: time.default(6),
  comparator: time.default(4),
  gate: time.default(2),
  environment: boundsOption.default([1, Infinity]),
  ports: z.record(z.string(), z.strictObject({ rise: boundsOption, fall: boundsOption })).default({}),
});

export type DelayTable = z.output<typeof schema>;

export function readDelayTable(source: SourceFile | undefined, ports: readonly string[]): DelayTable {
  const file = source && readYaml(source, 'balsa');
  const parsed = schema.safeParse(file?.data ?? {});
  const stray = parsed.success ? Object.keys(parsed.data.ports).find((name) => !ports.includes(name)) : undefined;
  if (parsed.success && stray === undefined) return parsed.data;
  const { path, message } = parsed.error?.issues[0] ?? {
    path: ['ports', stray ?? ''],
    message: 'the procedure has no such port',
  };
  throw new InputError({
    code: 'balsa.invalid',
    message: `${path.join('.') || 'the table'}: ${message}`,
    ...file?.placeOf(path),
  });
}

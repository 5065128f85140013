import type { z } from 'zod';
import type { Problem } from '../diagnostic.ts';
import { suggest } from '../nearest.ts';

export type Path = readonly PropertyKey[];

/** Where something was written, as a diagnostic shows it. */
export type Place = Pick<Problem, 'file' | 'line' | 'column' | 'excerpt'>;

/** Turns the message of an unknown key or choice into a hint, while the schema is still at hand. */
const hints: z.core.$ZodErrorMap = (issue) => {
  if (issue.code === 'invalid_value') return suggest(String(issue.input), issue.values.map(String));
  if (issue.code === 'invalid_type' && issue.input === undefined) return 'it is required';
  if (issue.code !== 'unrecognized_keys') return undefined;
  const known = Object.keys(issue.inst && 'shape' in issue.inst ? (issue.inst.shape ?? {}) : {});
  return issue.keys.map((key) => suggest(key, known)).join('\n');
};

interface Subject {
  readonly code: string;
  /** Put before the path in a message. */
  readonly prefix?: Path;
  placeOf(path: Path, part: 'key' | 'value'): Place;
}

function describe(issue: z.core.$ZodIssue, outer: Path, subject: Subject): Problem[] {
  const { code, prefix = [], placeOf } = subject;
  const path = [...outer, ...issue.path];
  const name = [...prefix, ...path].map(String).join('.');
  if (issue.code === 'invalid_union') {
    // The alternative that at least has the right type is the one that was meant.
    const meant = issue.errors.filter((each) => !each.some((one) => one.code === 'invalid_type' && !one.path.length));
    if (meant.length === 1) return meant[0].flatMap((inner) => describe(inner, path, subject));
  }
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key, index) => ({
      code,
      message: `unknown key "${key}"${name && ` in ${name}`}`,
      hint: issue.message.split('\n')[index],
      ...placeOf([...path, key], 'key'),
    }));
  }
  const place = placeOf(path, issue.code === 'invalid_key' ? 'key' : 'value');
  if (issue.code === 'invalid_value')
    return [{ code, message: `${name} has no such choice`, hint: issue.message, ...place }];
  const text = (issue.code === 'invalid_key' ? issue.issues[0] : issue).message.replace(/^Invalid input: /, '');
  return [{ code, message: name ? `${name}: ${text}` : text, ...place }];
}

/** The parsed value, or undefined after adding to `problems` all that is wrong with it. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  subject: Subject,
  problems: Problem[],
): z.output<Schema> | undefined {
  // Each schema is used about once, so compiling it would cost more than it saves.
  const parsed = schema.safeParse(value, { error: hints, jitless: true });
  if (parsed.success) return parsed.data;
  problems.push(...parsed.error.issues.flatMap((issue) => describe(issue, [], subject)));
  return undefined;
}

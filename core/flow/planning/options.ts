import { z } from 'zod';
import type { Problem } from '../diagnostic.ts';
import { suggest } from '../nearest.ts';
import type { Stage } from '../stage.ts';
import type { Setting } from './compose.ts';
import { type Path, validate } from './validate.ts';

export interface Configuration {
  readonly options: Record<string, unknown>;
  /** As they were written, which is plain data whatever the schema turns them into. */
  readonly written: Readonly<Record<string, unknown>>;
  /** For each option that was set, where paths in it start from. */
  readonly folders: ReadonlyMap<string, string>;
}

function withValue(outer: unknown, path: readonly string[], value: unknown): unknown {
  if (path.length === 0) return value;
  const entries = new Map(typeof outer === 'object' && outer !== null ? Object.entries(outer) : []);
  return Object.fromEntries(entries.set(path[0], withValue(entries.get(path[0]), path.slice(1), value)));
}

export const optionOf = (setting: Setting): string => setting.key.split('.')[1];

/** Checks the settings of one step, whose keys are `ID.OPTION` or lead deeper into an option. */
export function configure(
  step: { readonly id: string; readonly place: Setting['place'] },
  stage: Stage,
  settings: readonly Setting[],
  problems: Problem[],
): Configuration {
  const { shape } = stage.options;
  const written: Record<string, unknown> = {};
  const last = new Map<string, Setting>();
  for (const setting of settings) {
    const [, option, ...deeper] = setting.key.split('.');
    if (!Object.hasOwn(shape, option)) {
      const message = `stage "${step.id}" has no option "${option}"`;
      problems.push({
        code: 'flow.unknown-option',
        message,
        hint: suggest(option, Object.keys(shape)),
        ...setting.place,
      });
      continue;
    }
    const fitted = (value: unknown) => withValue(written[option], deeper, value);
    const fits = (value: unknown) => z.safeParse(shape[option], fitted(value)).success;
    const asText = setting.text !== undefined && !fits(setting.value) && fits(setting.text);
    written[option] = fitted(asText ? setting.text : setting.value);
    last.set(option, setting);
  }
  const placeOf = (path: Path) => {
    const setting = last.get(String(path[0]));
    return setting ? (setting.valuePlace ?? setting.place) : step.place;
  };
  const options = validate(stage.options, written, { code: 'flow.bad-option', prefix: [step.id], placeOf }, problems);
  return {
    options: options ?? {},
    written,
    folders: new Map([...last].map(([option, { folder }]) => [option, folder])),
  };
}

// Finds the files that the options of the stage name: on disk, or among those that earlier stages wrote.
import { InputError, type SourceFile, type StageContext, suggest } from 'rubato-eda';

export type OpenFile = (option: string, name: string) => Promise<SourceFile>;

export const fromDisk =
  (context: StageContext): OpenFile =>
  async (option, name) => {
    const source = await context.read(name, { option });
    if (source) return source;
    throw new InputError({ code: 'file.not-found', message: `netlist.${option} names ${name}, which is no file` });
  };

/** The disk is never a second choice: a file there would be left from another layout. */
export const fromStages =
  (files: Readonly<Record<string, string>>): OpenFile =>
  async (option, name) => {
    if (Object.hasOwn(files, name)) return { name, text: files[name] };
    const message = `netlist.${option} names ${name}, which no earlier stage has written`;
    const hint = suggest(name, Object.keys(files));
    throw new InputError({ code: 'file.not-found', message, hint });
  };

import { formatOf, type ReadSpec, type SourceFile, type StageContext } from 'rubato-eda';
import { isTimed } from 'rubato-eda/model';
import { type DefaultDelays, withDefaultDelays } from './default-delays.ts';

interface Options extends DefaultDelays {
  readonly format?: string;
  readonly includePath: string | readonly string[];
}

export async function readSpecification(
  source: SourceFile,
  options: Options,
  context: StageContext,
): Promise<ReadSpec> {
  const named = options.format?.replace(/^\./, '');
  const format = await (named ? context.extension('specFormat', named) : formatOf('specFormat', source, context));
  const include = async (path: string, beside: SourceFile): Promise<SourceFile | undefined> => {
    let found = await context.read(path, { beside });
    for (const folder of [options.includePath].flat()) {
      found ??= await context.read(`${folder}/${path}`, { option: 'includePath' });
    }
    return found;
  };
  const read = await format.read(source, context, include);

  const { inputDelay, outputDelay, internalDelay, dummyDelay } = options;
  if (!(inputDelay || outputDelay || internalDelay || dummyDelay)) return read;
  if (!isTimed(read.net)) return { ...read, net: withDefaultDelays(read.net, options) };
  const message = 'the default delays are not used, since the file states delays of its own';
  const unused = { severity: 'warning', code: 'parse.defaults-unused', message, file: source.name } as const;
  return { ...read, diagnostics: [...read.diagnostics, unused] };
}

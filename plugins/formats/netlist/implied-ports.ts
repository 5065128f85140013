import type { Locator } from 'rubato-eda';
import type { Net, Port } from 'rubato-eda/model';

/** The specification's ports of one direction, for a file that lists only those of the other. */
export function impliedPorts(spec: Net, direction: 'input' | 'output', { source }: Locator): Port[] {
  const origin = { file: source.name };
  return spec.signals.flatMap(({ name, kind }) => (kind === direction ? { name, direction, origin } : []));
}

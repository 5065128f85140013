import { type GateDraft, Locator, type NetlistSetting, type ReadNetlist, type SourceFile } from 'rubato-eda';
import type { Bit, Port } from 'rubato-eda/model';
import { impliedPorts } from './implied-ports.ts';
import { linesOf, readBounds, readFormula } from './text.ts';

const HEAD = /^([^\s=]+)\s*=\s*([01])\s*=\s*\[\s*([\d.]+)\s*,\s*([\d.]+|inf(?:inity)?)\s*\]\s*/i;

/** ATACS's netlists: `name = initial value = [lower, upper] function`, or `input` in place of the function. */
export function readAcc(source: SourceFile, { spec }: NetlistSetting): ReadNetlist {
  const locator = new Locator(source);
  const gates: GateDraft[] = [];
  const inputValues: [string, Bit][] = [];
  const inputs: Port[] = [];
  for (const { text, at } of linesOf(locator)) {
    const line = text.split('#')[0].trimEnd();
    if (line === '') continue;
    const [head, output, value, lower, upper] = HEAD.exec(line) ?? [];
    if (!head) throw locator.error(at, 'netlist.syntax', 'this is no gate', 'A gate reads n = 1 = [2, 4] ~(a|c).');
    const initial: Bit = value === '1' ? 1 : 0;
    const delay = readBounds(lower, upper, at, locator);
    const body = line.slice(head.length);
    if (body.toLowerCase() !== 'input') {
      gates.push({
        output,
        function: readFormula(body, at + head.length, locator),
        initial,
        rise: delay,
        fall: delay,
        origin: locator.origin(at),
      });
      continue;
    }
    if (inputs.length === 0)
      locator.warn(at, 'netlist.ignored', 'inputs take their delays from the specification, and not from here');
    inputs.push({ name: output, direction: 'input', origin: locator.origin(at) });
    inputValues.push([output, initial]);
  }
  const ports = inputs.length > 0 ? [...inputs, ...impliedPorts(spec, 'output', locator)] : undefined;
  return { name: locator.stem, gates, ports, inputValues, environment: [], diagnostics: locator.diagnostics };
}

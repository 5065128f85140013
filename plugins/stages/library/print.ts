import { type Bounds, type Cell, type CellOutput, formatFormula, type Library, sameBounds } from 'rubato-eda/model';
import { describeGaps } from './gaps.ts';

function describeOutput(output: CellOutput): object {
  const range = ([lower, upper]: Bounds) => [lower, upper === Infinity ? 'inf' : upper];
  const { rise, fall } = output;
  return {
    ...('function' in output
      ? { function: formatFormula(output.function) }
      : { set: formatFormula(output.set), reset: formatFormula(output.reset) }),
    ...(sameBounds(rise, fall) ? { delay: range(rise) } : { rise: range(rise), fall: range(fall) }),
  };
}

function describeCell({ name, kind, area, inputs, outputs, dontUse }: Cell): object {
  const driven =
    outputs.length === 1
      ? { output: outputs[0].pin, ...describeOutput(outputs[0]) }
      : { outputs: outputs.map((output) => ({ pin: output.pin, ...describeOutput(output) })) };
  return { name, kind, area, inputs, ...driven, dontUse };
}

/** The library as a file that reads back to the same cells, one to a line. */
export function writeYamlLibrary(library: Library): string {
  const remarks = [
    "Delays are in the specification's time unit.",
    ...describeGaps(library).map(({ missing }) => `No ${missing}.`),
    ...(library.omitted ?? []).map(({ name, reason }) => `Left out: ${JSON.stringify(name)} (${reason}).`),
  ];
  const flowStyle = (cell: Cell): string =>
    JSON.stringify(describeCell(cell), null, 1)
      .replace(/^( +)"(\w+)":/gm, '$1$2:')
      .replace(/\n */g, ' ');
  const cells = library.cells.map((cell) => `  - ${flowStyle(cell)}`);
  return [
    ...remarks.map((remark) => `# ${remark}`),
    'format: 1',
    `name: ${JSON.stringify(library.name)}`,
    'cells:',
    ...cells,
    '',
  ].join('\n');
}

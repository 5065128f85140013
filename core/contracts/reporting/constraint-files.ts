// Writes the constraints of a netlist in every registered format, such as constraints.sdc.
import type { StageContext } from '../../flow/stage.ts';
import type { Constraints, Netlist } from '../../model/index.ts';
import type { ConstraintsSetting } from '../formats.ts';

/** The unit that a Liberty library gets by default, which is the best guess for a library that has none. */
const DEFAULT_NANOSECONDS = 0.01;

/** Gives the text of each file, by its name. */
export type ConstraintsWriter = (netlist: Netlist, constraints: Constraints) => Record<string, string>;

export async function loadConstraintsWriter(
  given: Omit<ConstraintsSetting, 'nanoseconds'> & { readonly nanoseconds?: number },
  context: StageContext,
): Promise<ConstraintsWriter> {
  const setting = { ...given, nanoseconds: given.nanoseconds ?? given.library?.nanoseconds ?? DEFAULT_NANOSECONDS };
  const names = context.extensionNames('constraintsFormat');
  const formats = await Promise.all(names.map((name) => context.extension('constraintsFormat', name)));
  return (netlist, constraints) =>
    Object.fromEntries(
      formats.flatMap((format, at) => {
        const text = format.write(netlist, constraints, setting);
        return text === undefined ? [] : [[format.file ?? `constraints.${names[at]}`, text]];
      }),
    );
}

// A netlist at another spread. For a delay that is computed from tables, that takes the place of `library.spread`.
// Any other delay has only its range, which the spread widens.
import { RealDelays, type StageContext } from 'rubato-eda';
import { type Bounds, type Gate, type Library, type Netlist, roundToDigits, sameBounds } from 'rubato-eda/model';

type Delays = Pick<Gate, 'rise' | 'fall'>;

const sameDelays = (a: Delays, b: Delays | undefined): boolean =>
  b !== undefined && sameBounds(a.rise, b.rise) && sameBounds(a.fall, b.fall);

function widen({ rise, fall }: Delays, spread: number): Delays {
  const wider = ([least, most]: Bounds): Bounds => roundToDigits([least * (1 - spread), most * (1 + spread)]);
  return { rise: wider(rise), fall: wider(fall) };
}

/** `netlist` has its delays for every corner of the library. */
export async function withSpread(
  netlist: Netlist,
  spread: number,
  library: Library,
  context: StageContext,
): Promise<Netlist> {
  const { conditions } = library;
  const computedBy = async (setting: Library) => (await RealDelays.of(setting, context)).annotate(netlist).gates;
  const usual = await computedBy(library);
  const wider = conditions ? await computedBy({ ...library, conditions: { ...conditions, spread } }) : usual;
  const tabled = new Set(
    conditions ? library.cells.filter(({ electrical }) => electrical).map(({ name }) => name) : [],
  );
  const gates = netlist.gates.map((gate, at): Gate => {
    const hasTables = gate.pins !== undefined && tabled.has(gate.cell ?? '');
    const spreadAt = (own: Delays, corner?: string): Delays => {
      const [computed, respread] = [usual[at], wider[at]].map((each) =>
        corner === undefined ? each : each.corners?.[corner],
      );
      // The tables give a new range only where they gave the old one, and not for a corner that only the netlist has.
      const isLibraryCorner = corner === undefined || library.corners?.some(({ name }) => name === corner);
      const isComputed = hasTables && isLibraryCorner && sameDelays(own, computed);
      return isComputed && respread ? { rise: respread.rise, fall: respread.fall } : widen(own, spread);
    };
    const corners = Object.entries(gate.corners ?? {}).map(([corner, own]) => [corner, spreadAt(own, corner)]);
    return { ...gate, ...spreadAt(gate), corners: gate.corners && Object.fromEntries(corners) };
  });
  return { ...netlist, gates };
}

// Nothing but an SDF file can make a real cell keep to less than its tables give it, as it is wired.
import type { Diagnostic, RealDelays } from 'rubato-eda';
import { atCorner, cornersOf, type Library, type Netlist } from 'rubato-eda/model';

export function refuseNarrowed(netlist: Netlist, library: Library, realDelays: RealDelays): Diagnostic[] {
  const tabled = new Set(library.cells.filter(({ electrical }) => electrical).map(({ name }) => name));
  const usual = realDelays.annotate(netlist);
  const narrowed = cornersOf(usual).flatMap((corner) => {
    const given = atCorner(usual, corner).gates;
    return atCorner(netlist, corner).gates.filter((gate, at) => {
      if (!tabled.has(gate.cell ?? '') || (gate.backAnnotated && corner === undefined)) return false;
      const isNarrower = (edge: 'rise' | 'fall'): boolean =>
        gate[edge][0] > given[at][edge][0] || gate[edge][1] < given[at][edge][1];
      return gate.instant === true || isNarrower('rise') || isNarrower('fall');
    });
  });
  if (narrowed.length === 0) return [];
  const names = [...new Set(narrowed.map(({ output }) => output))].join(', ');
  const message = `these gates were verified for less than the delays that the library's tables give them: ${names}`;
  const hint = 'Remove their delays from the netlist and from netlist.delays, or give netlist.spef or netlist.sdf.';
  return [{ severity: 'error', code: 'signoff.unproven', message, hint, ...narrowed[0].origin }];
}

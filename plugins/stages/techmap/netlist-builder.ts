// Collects the gates of a mapped netlist, with their area.
import { type Bit, type Cell, constant, type Formula, type Gate, rewire, variable } from 'rubato-eda/model';

export interface OutputNet {
  readonly net: string;
  readonly initial: Bit;
}

type Placement = Pick<Gate, 'module' | 'mutex' | 'wait'>;

/** A pin may be tied to 0 or 1. */
const formulaOn = (net: string): Formula =>
  net === '0' || net === '1' ? constant(net === '1' ? 1 : 0) : variable(net);

export class NetlistBuilder {
  readonly gates: Gate[] = [];
  area = 0;
  cells = 0;

  /** One gate for each output of the cell. The nets are in the order of its pins. */
  addCell(cell: Cell, inputs: readonly string[], outputs: readonly OutputNet[], placement: Placement): void {
    const pins = [
      ...cell.outputs.map(({ pin }, at) => [pin, outputs[at].net] as const),
      ...cell.inputs.map((pin, at) => [pin, inputs[at]] as const),
    ];
    const nets = new Map(pins);
    this.area += cell.area;
    this.cells++;
    for (const [at, output] of cell.outputs.entries()) {
      const { net, initial } = outputs[at];
      const { rise, fall } = output;
      const behaviour = rewire(output, (pin) => formulaOn(nets.get(pin) ?? pin));
      this.gates.push({ output: net, cell: cell.name, ...placement, ...behaviour, initial, rise, fall, pins });
    }
  }

  /** A constant or a plain connection, which takes no cell and no time. */
  addAssignment({ net, initial }: OutputNet, formula: Formula, placement: Placement = {}): void {
    this.gates.push({ output: net, function: formula, initial, rise: [0, 0], fall: [0, 0], ...placement });
  }
}

// The engine `monitors`: the searches of this folder, over one design whose delays are ignored.
import type { OrderingVerifier } from 'rubato-eda';
import { wiringVerdict } from '../verify.ts';
import { allowsLateBranches, findLateBranches } from './late-branches.ts';
import { allowsRun, searchUnder } from './search.ts';
import { UntimedDesign } from './untimed-design.ts';

export const orderingVerifier: OrderingVerifier = {
  open(design, options = {}) {
    const miswired = wiringVerdict(design, {});
    if (miswired) return { verify: () => ({ verdict: miswired }), allows: () => true };
    const untimed = new UntimedDesign(design, options);
    return {
      allows: (orderings, trace) => allowsRun(untimed, orderings, trace),
      verify(orderings) {
        const { verdict, space } = searchUnder(untimed, orderings, options);
        if (verdict.status !== 'pass') return { verdict };
        return {
          verdict,
          wires: {
            verify: (wires, forks) => findLateBranches(untimed, space, wires, forks, options),
            allows: (wires, forks, failure) => allowsLateBranches(untimed, wires, forks, failure),
          },
        };
      },
    };
  },
};

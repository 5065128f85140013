import { buildNet, buildNetlist } from './nets.js';

/** The running example of Nelson, Myers and Yoneda: d pulses on one of two branches. */
export const exampleSpec = buildNet({
  inputs: 'a b c',
  outputs: 'd',
  arcs: `p a+ * [2,5]; a+ b+/2 [2,5]; b+/2 d+ [1,4]; d+ c+/2 [2,5]; c+/2 d- [1,4]; d- a- [2,5]; a- q
    p b+/1 [2,5]; b+/1 c+/1 [2,5]; c+/1 q; q b- [2,5]; b- c- [2,5]; c- p`,
});

const FORMS = { A: ['a & b', 'e & ~c'], B: ['a & ~c', 'e & b'], wrong: ['a & c', 'e'] };

/** One of the two ways to split d = a & b & ~c, or a wrong circuit, with the delays of the inner gate and of d. */
export function exampleDesign(form, inner = [1, 2], outer = inner, spec = exampleSpec) {
  const [e, d] = FORMS[form];
  const gates = [
    { output: 'e', function: e, delay: inner },
    { output: 'd', function: d, delay: outer },
  ];
  return { spec, netlist: buildNetlist(spec, gates) };
}

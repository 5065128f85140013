import { describe, expect, test } from 'vitest';
import { explore } from '../../../../plugins/engines/zones/explore.ts';
import { verifyByStabilisation } from '../../../../plugins/engines/zones/hazards/stabilisation.ts';
import { verifySymbolically } from '../../../../plugins/engines/zones/hazards/symbolic.ts';
import { verify } from '../../../../plugins/engines/zones/verify.ts';
import { verifyByBlocks } from '../../../../plugins/stages/verify/blocks.ts';
import { findingKey, stateGraphOf } from '../../../oracle/index.js';
import { buildNet, buildNetlist } from '../../../support/nets.js';

function designOf(net, gates) {
  const spec = buildNet(net);
  return { spec, netlist: buildNetlist(spec, gates) };
}

const findings = (design, options) => verify(design, options).findings.map(findingKey);
const gate = (output, text, delay, more) => ({ output, function: text, delay: [delay, delay], ...more });

describe('silent steps', () => {
  test.each([
    ['a dummy', { dummies: 'w' }, 'w'],
    ['a hidden signal', { internal: 'h' }, 'h~'],
  ])('%s takes its delay where bounds are checked', (_, declared, step) => {
    const arcs = `p q+ * [0,0]; q+ ${step} [4,4]; ${step} z+ [0,2]; z+ idle; idle q- [9,9]; q- z-; z- p`;
    const design = (delay) => designOf({ inputs: 'q', outputs: 'z', ...declared, arcs }, [gate('z', 'q', delay)]);
    const verdicts = [3, 4, 6, 7].map((delay) => findings(design(delay), { outputBounds: true }));
    expect(verdicts).toEqual([[`too-early ${step}`], [], [], ['too-late z+']]);
    expect(findings(design(3))).toEqual([]);
  });

  test('an output does not hurry a dummy that it does not need', () => {
    const arcs = 'p q+ *; q+ u [5,5]; u z+; q+ v [30,30]; v k+ [0,0]; z+ q- [9,9]; k+ q- [9,9]; q- k-; k- z-; z- p';
    const gates = [gate('z', 'q | k', 1), gate('m', 'q & ~k | m', 20)];
    expect(findings(designOf({ inputs: 'q k', outputs: 'z', dummies: 'u v', arcs }, gates))).toEqual([]);
  });
});

describe('a loop with no delay', () => {
  const loop = (arcs) => buildNet({ inputs: 'q', dummies: 'u v', arcs: `q+ q- [1,2]; q- q+ * [1,2]; ${arcs}` });

  test.each([
    ['p u * [0,0]; u p', ['deadlock']],
    ['p u * [0,0]; u p; p v [1,1]', ['deadlock']],
    ['p u * [0,0]; u p; p v [0,1]', []],
    ['p u * [0,1]; u p', []],
  ])('%s has the findings %j', (arcs, expected) => {
    expect(explore(loop(arcs)).findings.map(findingKey)).toEqual(expected);
  });

  test('may spin when nothing else is left to happen', () => {
    const net = buildNet({ inputs: 'q', dummies: 'u', arcs: 'p q+ * [1,2]; q+ done; done u [0,0]; u done' });
    expect(explore(net).findings).toEqual([]);
  });

  test('is found where it runs through a gate and the environment', () => {
    const net = { inputs: 'q', outputs: 'z', arcs: 'q+ z+; z+ q- [0,0]; q- z-; z- q+ * [0,0]' };
    const design = designOf(net, [gate('z', 'q', 0), gate('m', '1', 5)]);
    expect(verify(design, { reduction: 'partial-order' }).findings[0].message).toContain('Time stops');
    expect(verifySymbolically(design).status).toBe('limit');
  });
});

describe('starvation', () => {
  /** Two pulses of 2 in every 8, of which the second is behind by the given time. The output needs both at once. */
  const pulses = (behind, more = []) =>
    designOf(
      {
        inputs: 'q k',
        outputs: 'z',
        dummies: 'u',
        arcs: `q+ q- [2,2]; q- q+ * [6,6]; p u * ${behind}; u low; low k+ [6,6]; k+ k- [2,2]; k- low; owed z+ *`,
      },
      [gate('m', `m | q & ${more.length > 0 ? 'late' : 'k'}`, 0), gate('z', 'm', 1), ...more],
    );

  test.each(['none', 'partial-order'])('at one phase among others is found with the reduction %s', (reduction) => {
    expect(findings(pulses('[0,2]'), { glitches: 'outputs', reduction })).toEqual([]);
    const [{ kind, trace }] = verify(pulses('[0,4]'), { glitches: 'outputs', reduction }).findings;
    expect(kind).toBe('missing-output');
    expect(trace.events[0]).toMatchObject({ name: 'u', time: 3 });
  });

  test("is not hidden by the freedom of a block's specification", () => {
    const block = buildNet({
      inputs: 'k',
      outputs: 'late',
      arcs: 'k+ late+ [0,1]; late+ k-; k- late- [0,1]; late- k+ *',
    });
    const statuses = [0, 1].map((delay) => {
      const design = pulses('[2,2]', [gate('late', 'k', delay, { module: 'u' })]);
      const check = (part, more) => verify(part, { glitches: 'outputs', ...more });
      return verifyByBlocks(design, [['u', block]], check).verdict.status;
    });
    expect(statuses).toEqual(['pass', 'fail']);
  });

  test('is not an order of two outputs that never happens', () => {
    const arcs = ['y', 'z'].flatMap((name) => [`q+ ${name}+`, `${name}+ q-`, `q- ${name}-`, `${name}- q+ *`]);
    const design = designOf({ inputs: 'q', outputs: 'y z', arcs }, [gate('y', 'q', 2), gate('z', 'q', 3)]);
    expect(findings({ ...design, spec: stateGraphOf(design.spec) })).toEqual([]);
  });
});

describe.each([
  ['symbolic', verifySymbolically],
  ['stabilisation', verifyByStabilisation],
])('from the initial state, the %s check', (_, engine) => {
  test('sees a glitch', () => {
    const net = { inputs: 'q', outputs: 'z', arcs: 'q+ z+; z+ q-; q- z-; z- q+ *' };
    const design = designOf(net, [gate('m', '0', 1, { initial: 1 }), gate('z', 'q | m', 3)]);
    expect(verify(design).status).toBe('fail');
    expect(engine(design).status).not.toBe('pass');
  });

  test('does not make a gate wait for inputs that have settled', () => {
    const net = {
      inputs: 'q',
      outputs: 'z',
      arcs: 'p q+ * [3,3]; q+ z+; z+ idle; idle q- [50,50]; q- q+/1; q+/1 idle',
    };
    const design = designOf(net, [gate('m', '1', 5, { initial: 1 }), gate('z', 'm', 1)]);
    expect(verify(design).status).toBe('fail');
    expect(engine(design).status).not.toBe('pass');
  });
});

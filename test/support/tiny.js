// Tiny specifications, netlists and plugins.
import { definePlugin, z } from 'rubato-eda';
import { run, runOnNetlist } from './flows.js';

/** A .g file whose graph starts on line 4. */
export const stg = (arcs, marking, { inputs = 'a', outputs = 'b', more = '' } = {}) =>
  `.inputs ${inputs}\n.outputs ${outputs}\n.graph\n${arcs.split('; ').join('\n')}\n.marking {${marking}}\n${more}`;

/** The edges of a word, one after the other for ever. `note` annotates the arc into an edge. */
export function ring(word, signals, note = () => '') {
  const edges = word.split(' ');
  const arcs = edges.map(
    (edge, at) => `${edge} ${edges[(at + 1) % edges.length]} ${note(edges[(at + 1) % edges.length])}`,
  );
  return stg(arcs.map((arc) => arc.trim()).join('; '), `<${edges.at(-1)},${edges[0]}>`, signals);
}

export const BUFFER = ring('a+ b+ a- b-');
export const TIMED_BUFFER = ring('a+ b+ a- b-', {}, (edge) => (edge[0] === 'a' ? '#@ [10,20]' : '#@ [1,2]'));
/** Needs one state signal, as its input pulses twice in a cycle. */
export const TOGGLE = ring('a+ b+ a- b- a+/1 c+ a-/1 c-', { outputs: 'b c' });

export const UNSAFE = stg('a+ a- q; a- a+; q b+; b+ b-; b- b+', '<a-,a+> <b-,b+>');
export const INCONSISTENT = stg('a+ b+; b+ a+/1; a+/1 b-; b- a+', '<b-,a+>', { more: '.initial state !a !b\n' });

export const check = (spec, name = 'spec.g', files = {}) => run('check', spec, {}, { name, files });

export const pluginOf = (register, name = 'test') =>
  definePlugin({ name, apiVersion: 1, apply: (hooks) => hooks.register.tap(name, register) });

/** A plugin with the stage `own`. */
export const ownStage = (stage) =>
  pluginOf((registry) =>
    registry.stage({ name: 'own', summary: '', needs: [], gives: [], options: z.object({}), ...stage }),
  );

export const gate = (output, text, delay = [1, 2], more = {}) => ({
  output,
  ...(text && { function: text }),
  rise: delay,
  fall: delay,
  ...more,
});

export const netlistOf = (gates, more = {}) => ({ 'n.json': JSON.stringify({ format: 1, gates, ...more }, null, 1) });

export const verifyGates = (spec, gates, set = {}, more = {}) =>
  runOnNetlist('verify', spec, netlistOf(gates, more), set);

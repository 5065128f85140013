import { type Locator, suggest } from 'rubato-eda';
import { isUnbounded } from 'rubato-eda/model';
import { readBounds, readGuard } from './annotation.ts';
import type { Graph } from './graph.ts';
import { type Directive, wordsOf } from './statements.ts';

/**
 * ATACS's `.delay_assignments {<t=[lo,hi]>}` and `.enablings {<t=[guard]>}`. Both embed exactly: the delay
 * goes on every rule of the transition, and so does the guard, as a disabling one.
 */
export function readTransitionLabels(
  { keyword, body }: Directive,
  graph: Graph,
  signals: ReadonlyMap<string, number>,
  locator: Locator,
): void {
  for (const { text, at } of wordsOf(body, /<[^<>]*>|[^\s{}]/g)) {
    const match = /^<\s*([^\s=]+)\s*=\s*\[(.*)\]\s*>$/s.exec(text);
    if (!match)
      throw locator.error(
        at,
        'stg.syntax',
        `.${keyword} cannot be read here`,
        'Each entry reads <transition=[value]>.',
      );
    const transition = graph.findTransition({ text: match[1], at });
    if (!transition) {
      throw locator.error(
        at,
        'stg.undeclared',
        `the graph has no transition "${match[1]}"`,
        suggest(match[1], graph.transitions.keys()),
      );
    }
    const value = { text: match[2], at: at + text.indexOf('[', text.indexOf('=')) + 1 };
    const range = value.text.replace(/^\s*uniform\((.*)\)\s*$/s, '$1');
    const label =
      keyword === 'enablings'
        ? { guard: readGuard(value, signals, locator), disabling: true }
        : { delay: readBounds({ ...value, text: range.includes(',') ? range : `${range},${range}` }, locator) };
    for (const [place, rule] of transition.rules) {
      if (rule.check) continue;
      if (label.guard ? rule.guard : !isUnbounded(rule.delay)) {
        const message = `"${transition.name}" already has a ${label.guard ? 'guard' : 'delay'}`;
        throw locator.error(at, 'stg.bad-arc', message, 'State it either on the arcs or on the transition.');
      }
      transition.rules.set(place, { ...rule, ...label });
    }
  }
}

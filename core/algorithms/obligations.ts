// What an equation must do to be free of hazards, as formulas that a state graph or a verifier can check.
import { and, type Formula, not, or, variable } from '../model/formula.ts';
import { coverFormula, type Equation, equationBehaviour, type Style } from '../model/logic.ts';
import { nextValue } from '../model/netlist.ts';
import type { FindingKind } from '../model/trace.ts';

/** One thing that an equation must do in every reachable state of its specification. */
export interface Obligation {
  /**
   * `drives`: the formula holds wherever the signal is enabled.
   * `waits`: it holds only where the signal is excited.
   * `never`: it holds nowhere.
   * `lasts`: once it holds, only an edge of the signal ends it.
   */
  readonly rule: 'drives' | 'waits' | 'never' | 'lasts';
  readonly formula: Formula;
  readonly kind: FindingKind;
  readonly message: string;
}

/** The gates of one side of a standard C-implementation. */
export function productsOf(equation: Equation, side: 'set' | 'reset'): Formula[] {
  if (equation.form !== 'set-reset') return [];
  const own = new Set(equation[side].map((cube) => JSON.stringify(cube)));
  const shared = (equation.sums ?? []).filter((sum) => sum.every((cube) => own.has(JSON.stringify(cube))));
  const summed = new Set(shared.flat().map((cube) => JSON.stringify(cube)));
  return [...shared, ...equation[side].flatMap((cube) => (summed.has(JSON.stringify(cube)) ? [] : [[cube]]))].map(
    coverFormula,
  );
}

/** Each product of a standard-C circuit is a gate of its own, whose edges only the signal can acknowledge. */
function productObligations(equation: Equation, side: 'set' | 'reset', before: Formula): Obligation[] {
  const { signal } = equation;
  const products = productsOf(equation, side);
  const hazard = (rule: Obligation['rule'], formula: Formula, what: string): Obligation => ({
    rule,
    formula,
    kind: 'hazard',
    message: `A product of the ${side} function of ${signal} ${what}.`,
  });
  return products.flatMap((product, index) => [
    hazard('lasts', and([before, product]), `turns off before ${signal} has switched`),
    hazard('lasts', and([not(before), not(product)]), `turns on after ${signal} has switched`),
    hazard('never', and([product, or(products.slice(0, index))]), 'is on together with another'),
  ]);
}

export function obligationsOf(equation: Equation, style: Style): Obligation[] {
  const { signal } = equation;
  const behaviour = equationBehaviour(equation);
  const high = variable(signal);
  const next = nextValue(behaviour, signal);
  const edges = [and([not(high), next]), and([high, not(next)])];
  const obligations: Obligation[] = [
    {
      rule: 'drives',
      formula: or(edges),
      kind: 'missing-output',
      message: `The equation of ${signal} does not drive it.`,
    },
    ...edges.flatMap((formula): Obligation[] => [
      { rule: 'waits', formula, kind: 'unexpected-output', message: `The equation of ${signal} drives it too early.` },
      {
        rule: 'lasts',
        formula,
        kind: 'hazard',
        message: `The equation of ${signal} stops driving it before it switches.`,
      },
    ]),
  ];
  if ('function' in behaviour || equation.form !== 'set-reset') return obligations;
  const message = `Set and reset of ${signal} are both on.`;
  obligations.unshift({ rule: 'never', formula: and([behaviour.set, behaviour.reset]), kind: 'short', message });
  if (style !== 'standard-c') return obligations;
  return [
    ...obligations,
    ...productObligations(equation, 'set', not(high)),
    ...productObligations(equation, 'reset', high),
  ];
}

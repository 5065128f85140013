// Rewrites an equation into forms with the same function: factored algebraically, and ordered by arrival.
import {
  and,
  type Behaviour,
  type Cover,
  coverFormula,
  type Equation,
  type Formula,
  type Library,
  type Literal,
  type Net,
  not,
  or,
  placeNeighbours,
  pushNegations,
  support,
} from 'rubato-eda/model';

/** The most operands of any one operator in the library's cells. */
export function widestGate({ cells }: Library): number {
  const width = (formula: Formula): number =>
    'args' in formula ? Math.max(formula.args.length, ...formula.args.map(width)) : 1;
  const formulas = cells
    .filter(({ dontUse }) => !dontUse)
    .flatMap(({ outputs }) => outputs.flatMap((each) => ('set' in each ? [each.set, each.reset] : each.function)));
  return formulas.reduce((most, formula) => Math.max(most, width(pushNegations(formula))), 2);
}

const isSame = (a: Literal, b: Literal): boolean => a.signal === b.signal && a.value === b.value;

/** Takes out the literals that the most products share; `rank` chooses a runner-up at the top. */
function factor(cover: Cover, rank = 0): Formula {
  const uses = (literal: Literal): number => cover.filter((cube) => cube.some((each) => isSame(each, literal))).length;
  const distinct = cover.flat().filter((literal, at, all) => all.findIndex((each) => isSame(each, literal)) === at);
  const shared = distinct.filter((literal) => uses(literal) > 1).sort((a, b) => uses(b) - uses(a))[rank];
  if (!shared) return coverFormula(cover);
  const inside = cover.filter((cube) => cube.some((each) => isSame(each, shared)));
  const quotient = inside.map((cube) => cube.filter((each) => !isSame(each, shared)));
  return or([
    and([coverFormula([[shared]]), factor(quotient)]),
    factor(cover.filter((cube) => !inside.includes(cube))),
  ]);
}

/** An equation factored, factored another way, and flat. */
export function formsOf(equation: Equation): Behaviour[] {
  return [0, 1, Infinity].map((rank) => {
    if (equation.form === 'set-reset') return { set: factor(equation.set, rank), reset: factor(equation.reset, rank) };
    const sum = factor(equation.cover, rank);
    return { function: equation.inverted ? not(sum) : sum };
  });
}

/** For each signal, those whose edges directly enable it. They arrive last. */
export function triggersOf(net: Net): Map<string, Set<string>> {
  const { producers } = placeNeighbours(net);
  const triggers = new Map(net.signals.map(({ name }) => [name, new Set<string>()]));
  for (const { signal, rules } of net.transitions.filter((each) => each.signal >= 0)) {
    const causes = rules.flatMap(({ place, guard }) => [
      ...producers[place].flatMap((index) => net.signals[net.transitions[index].signal]?.name ?? []),
      ...(guard ? support(guard) : []),
    ]);
    for (const name of causes) triggers.get(net.signals[signal].name)?.add(name);
  }
  return triggers;
}

/** Puts the operands that hold a trigger last, so that a chain has them nearest to its output. */
export function inOrderOfArrival(behaviour: Behaviour, triggers: ReadonlySet<string>): Behaviour {
  const lateness = (formula: Formula): number => Number(support(formula).some((name) => triggers.has(name)));
  const order = (formula: Formula): Formula =>
    'args' in formula
      ? { ...formula, args: formula.args.map(order).sort((a, b) => lateness(a) - lateness(b)) }
      : formula;
  const ordered = (formula: Formula): Formula => order(pushNegations(formula));
  return 'set' in behaviour
    ? { set: ordered(behaviour.set), reset: ordered(behaviour.reset) }
    : { function: ordered(behaviour.function) };
}

/** A set function that is off while the signal is high, and a reset function likewise, cannot pulse in those states. */
export function withOwnLiteral(equation: Equation): Equation[] {
  if (equation.form !== 'set-reset') return [];
  const { signal } = equation;
  const held = (cover: Cover, value: 0 | 1): Cover =>
    cover.map((cube) => [{ signal, value }, ...cube.filter((literal) => literal.signal !== signal)]);
  return [{ ...equation, set: held(equation.set, 0), reset: held(equation.reset, 1) }];
}

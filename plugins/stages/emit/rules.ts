// Writes circuit.prs, the production rules of a circuit.
import {
  and,
  type Formula,
  formatBounds,
  formatFormula,
  type Gate,
  isUnbounded,
  type Netlist,
  not,
  or,
  pushNegations,
  verilogName,
} from 'rubato-eda/model';

/** A gate is written as a sum of products, which for a parity doubles with each input. */
const MOST_TERMS = 4096;

type Terms = readonly (readonly string[])[];

const opposite = (literal: string): string => (literal.startsWith('~') ? literal.slice(1) : `~${literal}`);

/** Multiplies out a formula whose negations stand on names; undefined if that gives too many terms. */
function multiplyOut(formula: Formula, most: number): Terms | undefined {
  if (formula.op === 'const') return formula.value ? [[]] : [];
  if (formula.op === 'var' || formula.op === 'not') return [[formatFormula(formula)]];
  if (formula.op === 'xor') {
    if (2 ** (formula.args.length - 1) > most) return undefined;
    const parity = formula.args.reduce((a, b) => or([and([a, not(b)]), and([not(a), b])]));
    return multiplyOut(pushNegations(parity), most);
  }
  let terms: Terms = formula.op === 'and' ? [[]] : [];
  for (const arg of formula.args) {
    const more = multiplyOut(arg, most);
    if (!more || (formula.op === 'and' ? terms.length * more.length : terms.length + more.length) > most) {
      return undefined;
    }
    terms =
      formula.op === 'or'
        ? [...terms, ...more]
        : terms.flatMap((term) =>
            more
              .filter((other) => !other.some((literal) => term.includes(opposite(literal))))
              .map((other) => [...new Set([...term, ...other])]),
          );
  }
  return terms;
}

function gateRules(gate: Gate, most: number): string[] | undefined {
  const lines = (head: string, formula: Formula, tail = ''): string[] | undefined =>
    multiplyOut(pushNegations(formula), most)?.map((term) => `[${head}${gate.output}: (${term.join(' & ')})]${tail}`);
  if ('set' in gate) {
    const set = lines('+', gate.set);
    const reset = lines('-', gate.reset);
    return set && reset && [...set, ...reset];
  }
  const { function: formula } = gate;
  const inverted = formula.op === 'not' && formula.arg.op !== 'var';
  const rules = inverted ? lines('~', not(formula), ' Combinational') : lines(' ', formula, ' Combinational');
  return rules?.length === 0 ? [`[${inverted ? ' ' : '~'}${gate.output}: ()] Combinational`] : rules;
}

/** What verification needs, and rules have no words for. */
function remarks({ gates, environment }: Netlist): string[] {
  const timing = gates.flatMap(({ output, rise, fall, instant }) => {
    if (instant) return `${output} is part of its readers`;
    return isUnbounded(rise) && isUnbounded(fall)
      ? []
      : `${output} rise ${formatBounds(rise)} fall ${formatBounds(fall)}`;
  });
  const grants = gates.filter(({ mutex }) => mutex !== undefined);
  const mutexes = grants.flatMap((first, at) => {
    const second = grants.slice(at + 1).find(({ mutex }) => mutex === first.mutex);
    return second ? `${first.output} and ${second.output} are the grants of a mutex` : [];
  });
  const waits = gates.filter(({ wait }) => wait).map(({ output }) => `${output} is the output of a WAIT`);
  const responses = environment.map(({ transition, delay }) => `${verilogName(transition)} ${formatBounds(delay)}`);
  return [...timing, ...mutexes, ...waits, ...responses].map((remark) => `# assume ${remark}`);
}

/** Every gate as production rules, with its delays in comments; undefined if a gate has too many terms. */
export function writeRules(netlist: Netlist, most = MOST_TERMS): string | undefined {
  const rules = netlist.gates.map((gate) => gateRules(gate, most));
  if (rules.includes(undefined)) return undefined;
  const values = netlist.gates.map(({ output, initial }) => (initial ? output : `!${output}`));
  const head = ['# signal values at the initial state:', `# ${values.join(' ')}`];
  return `${[...head, ...rules.flat(), ...remarks(netlist)].join('\n')}\n`;
}

// The format of SIS: Sentovich et al., "SIS: A System for Sequential Circuit Synthesis".
import {
  type CellDraft,
  completeCell,
  errorAt,
  type InputError,
  type LibraryTiming,
  type ReadLibrary,
  roundOutwards,
  type SourceFile,
  splitFileName,
  spreadDelays,
} from 'rubato-eda';
import {
  and,
  type Bounds,
  type Cell,
  type Formula,
  FormulaError,
  not,
  or,
  parseFormula,
  substitute,
  support,
  variable,
} from 'rubato-eda/model';

const SYNTAX = {
  not: '!~',
  postfixNot: "'",
  and: '*&',
  or: '+|',
  implicitAnd: true,
  word: /[^\s!~'*&+|^()=,"]+/y,
  ones: ['CONST1', '1'],
  zeros: ['CONST0', '0'],
};

/** Operands side by side are a conjunction, so each of these would pass for one more input. */
const NO_PIN = /^(and|or|not|xor|nand|nor|xnor|const[01]|true|false)$|^\W+$|[?{}]|\/\/|->/i;

class Scanner {
  /** Where the last word began. */
  start = 0;
  private at = 0;
  private readonly source: SourceFile;
  private readonly text: string;

  constructor(source: SourceFile) {
    this.source = source;
    this.text = source.text.replace(/"[^"\n]*"|#.*|\\$/gm, (part) =>
      part[0] === '"' ? part : ' '.repeat(part.length),
    );
  }

  error(message: string, offset = this.start, code = 'library.syntax'): InputError {
    return errorAt(this.source, offset, { code, message });
  }

  /** The next word, without quotes; empty at the end. */
  peek(): string {
    const { at, start } = this;
    const word = this.next();
    this.at = at;
    this.start = start;
    return word;
  }

  next(): string {
    const pattern = /\s*("[^"\n]*"|\S*)/y;
    pattern.lastIndex = this.at;
    const word = pattern.exec(this.text)?.[1] ?? '';
    this.at = pattern.lastIndex;
    this.start = this.at - word.length;
    return word.replace(/^"(.+)"$/, '$1');
  }

  word(what: string): string {
    const word = this.next();
    if (!word) throw this.error(`expected ${what}, found the end`);
    return word;
  }

  number(what: string): number {
    const word = this.word(what);
    if (!(Number(word) >= 0)) throw this.error(`expected ${what}, a number that is 0 or more, found "${word}"`);
    return Number(word);
  }

  /** `output = formula;` */
  equation(): { pin: string; formula: Formula } {
    const head = /\s*([^\s=;]+)\s*=/y;
    head.lastIndex = this.at;
    const pin = head.exec(this.text)?.[1];
    if (!pin) throw this.error('expected a function such as "O=!(A*B);" after the area');
    const from = head.lastIndex;
    const end = this.text.indexOf(';', head.lastIndex);
    const body = end < 0 ? '' : this.text.slice(from, end);
    if (end < 0 || /\s(PIN|GATE|LATCH)\s+\S+\s+(INV|NONINV|UNKNOWN|[\d.]+)\s/i.test(body)) {
      throw this.error('the function lacks its closing ";"', from);
    }
    this.at = end + 1;
    try {
      return { pin, formula: parseFormula(body, SYNTAX) };
    } catch (error) {
      throw error instanceof FormulaError ? this.error(error.message, from + error.offset) : error;
    }
  }
}

interface PinTiming {
  readonly pin: string;
  readonly offset: number;
  readonly rise: number;
  readonly fall: number;
}

/** What follows a cell's function. */
interface Clauses {
  readonly pins: PinTiming[];
  control?: PinTiming;
  sequence?: { readonly feedback: string; readonly type: string };
}

/** Both times are checked, so that a line cut short swallows no keyword of the next. */
function skipConstraint(scanner: Scanner): void {
  scanner.word('a pin');
  for (const what of ['a set-up time', 'a hold time'])
    if (Number.isNaN(Number(scanner.word(what)))) throw scanner.error(`expected ${what}`);
}

function readClauses(scanner: Scanner, fanout: number): Clauses {
  const timing = (hasPhase: boolean): PinTiming => {
    const pin = scanner.word('a pin');
    const offset = scanner.start;
    if (hasPhase && !/^(INV|NONINV|UNKNOWN)$/i.test(scanner.word('a phase'))) {
      throw scanner.error('expected the phase INV, NONINV or UNKNOWN');
    }
    const load = scanner.number('the input load') * fanout;
    scanner.number('the maximum load');
    const [rise, fall] = ['rise', 'fall'].map(
      (edge) => scanner.number(`the ${edge} delay`) + load * scanner.number(`the ${edge} delay per load`),
    );
    return { pin, offset, rise, fall };
  };
  const clauses: Clauses = { pins: [] };
  while (/^(PIN|CONTROL|SEQ|CONSTRAINT)$/i.test(scanner.peek())) {
    const keyword = scanner.next().toUpperCase();
    if ((keyword === 'CONTROL' && clauses.control) || (keyword === 'SEQ' && clauses.sequence))
      throw scanner.error(`a cell has one ${keyword} line`);
    if (keyword === 'PIN') clauses.pins.push(timing(true));
    else if (keyword === 'CONTROL') clauses.control = timing(false);
    else if (keyword === 'CONSTRAINT') skipConstraint(scanner);
    else {
      const [, feedback, type] = ['the output', 'the fed-back name', 'a latch type'].map((what) => scanner.word(what));
      if (!/^(ASYNCH|ACTIVE_(HIGH|LOW)|(RISING|FALLING)_EDGE)$/i.test(type)) {
        throw scanner.error('expected the latch type ASYNCH, ACTIVE_HIGH, ACTIVE_LOW, RISING_EDGE or FALLING_EDGE');
      }
      clauses.sequence = { feedback, type: type.toUpperCase() };
    }
  }
  return clauses;
}

/** Reads from a cell's area on. An edge-triggered cell gives nothing. */
function readCell(scanner: Scanner, name: string, latch: boolean, timing: LibraryTiming): CellDraft | undefined {
  const { scale = 10, spread = 0.3, fanout = 0 } = timing;
  const offset = scanner.start;
  const invalid = (message: string, at = offset) => scanner.error(`cell ${name}: ${message}`, at, 'library.invalid');
  const area = scanner.number('the area');
  const { pin, formula } = scanner.equation();
  const { pins, control, sequence } = readClauses(scanner, fanout);
  if (latch && !sequence) throw invalid('a LATCH needs a SEQ line that names its fed-back value');
  if (sequence?.type.endsWith('EDGE')) return undefined;

  let next = substitute(formula, (each) => (each === sequence?.feedback ? variable(pin) : undefined));
  if (sequence && sequence.type !== 'ASYNCH') {
    if (!control) throw invalid(`an ${sequence.type} latch needs a CONTROL line`);
    const open = sequence.type === 'ACTIVE_HIGH' ? variable(control.pin) : not(variable(control.pin));
    next = or([and([open, next]), and([not(open), variable(pin)])]);
  }
  const timed = control ? [...pins, control] : pins;
  const read = support(next).filter((each) => each !== pin);
  const unlisted = read.find((each) => NO_PIN.test(each) && !timed.some((line) => line.pin === each));
  if (unlisted)
    throw invalid(`"${unlisted}" is no operator and no pin; functions are written with ! * + CONST0 CONST1`);
  const stray = timed.find((each) => each.pin !== '*' && !read.includes(each.pin));
  if (stray) throw invalid(`the function does not read the pin "${stray.pin}"`, stray.offset);
  const listed = new Set(timed.map((each) => each.pin));
  const untimed = timed.length > 0 && !listed.has('*') && read.find((each) => !listed.has(each));
  if (untimed) throw invalid(`the function reads "${untimed}", which has no PIN line`);

  const bounds = (edge: 'rise' | 'fall'): Bounds => {
    const delays = timed.map((each) => each[edge]);
    return roundOutwards(spreadDelays(delays, scale, spread));
  };
  const inputs = listed.has('*') || listed.size === 0 ? read : [...listed];
  return { name, area, inputs, outputs: [{ pin, function: next, rise: bounds('rise'), fall: bounds('fall') }] };
}

export function readGenlib(source: SourceFile, timing: LibraryTiming): ReadLibrary {
  const scanner = new Scanner(source);
  const cells = new Map<string, Cell>();
  const omitted: { name: string; reason: string }[] = [];
  for (let keyword = scanner.next(); keyword; keyword = scanner.next()) {
    if (!/^(GATE|LATCH)$/i.test(keyword)) throw scanner.error(`expected GATE or LATCH, found "${keyword}"`);
    const name = scanner.word("the cell's name");
    const offset = scanner.start;
    const draft = readCell(scanner, name, /^LATCH$/i.test(keyword), timing);
    if (!draft) {
      omitted.push({ name, reason: 'edge-triggered' });
      continue;
    }
    // A cell with several outputs stands once for each, as ABC writes it.
    const { inputs = [], outputs = [] } = cells.get(name) ?? {};
    const driven = [...outputs, ...draft.outputs];
    const cell = outputs.some(({ pin }) => pin === draft.outputs[0].pin)
      ? 'it is defined twice'
      : completeCell({
          ...draft,
          inputs: [...new Set([...inputs, ...draft.inputs])].filter((each) => !driven.some(({ pin }) => pin === each)),
          outputs: driven,
        });
    if (typeof cell === 'string') throw scanner.error(`cell ${name}: ${cell}`, offset, 'library.invalid');
    cells.set(name, cell);
  }
  return { library: { name: splitFileName(source.name).stem, cells: [...cells.values()], omitted }, diagnostics: [] };
}

// What a run has proven, of which content, and whether that covers what it ships.
import type { Diagnostic } from '../diagnostic.ts';
import { hashOf } from '../hash.ts';
import type { PlannedStep } from '../planning/plan.ts';
import type { Premise, Question } from '../stage.ts';
import type { Products } from './products.ts';
import type { Held, StepResult, Store } from './step-result.ts';

/** What one certifying step found. */
interface Judgement {
  readonly step: string;
  readonly certifies: readonly string[];
  /** The artifacts that the step needed or certified, as they were when it ended. */
  readonly content: Store;
  readonly question: Question;
  readonly premises: readonly Premise[];
  /** Its files, as the last step that had this very content left them. */
  readonly files: Record<string, string>;
  /** Those of them that also go with what an earlier step shipped, and take the place of that one's. */
  readonly companions: readonly string[];
}

interface Failure extends Judgement {
  readonly errors: readonly Diagnostic[];
}

/** A check that a step made of an artifact, and that is no proof of it. */
interface Inspection {
  readonly step: string;
  /** The same check is that of the same stage with the same options, under whatever id. */
  readonly check: string;
  readonly artifact: string;
  /** All that the step needed. */
  readonly content: Store;
}

interface ShippedFile {
  readonly step: string;
  readonly text: string;
  /** The artifacts that it holds; none for a companion. */
  readonly ships: readonly string[];
  readonly isReadBack?: boolean;
  /** Those and the others that the step needed, as they were then. */
  readonly content: Store;
  /** The last step that wrote the file after it, and does not say what it then holds. */
  readonly changedBy?: string;
}

/** Something that a pass would claim, and that no stage has shown. */
export interface Gap {
  readonly message: string;
  readonly hint: string;
}

const isSame = (a: Held | undefined, b: Held | undefined): boolean =>
  a === b || (a !== undefined && b !== undefined && a.hash() === b.hash());

const pick = (store: Store, names: readonly string[]): Store =>
  new Map([...store].filter(([name]) => names.includes(name)));

const isBlankOrComment = (text: string): boolean => text.replace(/\/\*[\s\S]*?\*\/|(\/\/|#).*\n/g, '').trim() === '';

/** Whether a file is the one that was written, with at most a licence or the like in comments before and after it. */
export function keepsContent(written: string, now: string): boolean {
  const at = now.indexOf(written);
  return at >= 0 && isBlankOrComment(now.slice(0, at)) && isBlankOrComment(`${now.slice(at + written.length)}\n`);
}

function answers(proof: Judgement, failure: Judgement): boolean {
  const { model, requirements = [] } = failure.question;
  // Only a repeat of the step itself may change what the artifact is held against, such as the specification.
  const setting = [...failure.content].filter(([name]) => !failure.certifies.includes(name) && proof.content.has(name));
  const sameSetting =
    proof.step === failure.step || setting.every(([name, held]) => isSame(held, proof.content.get(name)));
  return (
    failure.certifies.length > 0 &&
    failure.certifies.every((name) => proof.certifies.includes(name)) &&
    proof.question.model === model &&
    sameSetting &&
    requirements.every((each) => proof.question.requirements?.includes(each))
  );
}

/**
 * Invariant: with no open failure and no gap, the last circuit and every shipped one is proven against the final
 * specification, for every requirement that any step checked and every question that any step failed.
 */
export class Proofs {
  private readonly store: Store;
  private readonly provable: readonly string[];
  private readonly proofs: Judgement[] = [];
  private readonly answered: Failure[] = [];
  private readonly inspections: Inspection[] = [];
  private readonly texts: ReadonlyMap<string, string>;
  private readonly written = new Map<string, ShippedFile>();
  private open: Failure[] = [];
  /** The provable artifact that was given last. It is what the run is about, even if no file ships it. */
  private product: string | undefined;

  /** The products are the run's own, and so always hold the latest artifacts and files. */
  constructor({ store, files }: Products, provable: readonly string[]) {
    this.store = store;
    this.texts = files;
    this.provable = provable;
  }

  /** The errors that were deferred, and that no later step has answered. */
  get openErrors(): Diagnostic[] {
    return this.open.flatMap(({ errors }) => errors);
  }

  /** The shipped files that the run still has. A later round, or an adopted rerun, may have taken some back. */
  private get files(): Map<string, ShippedFile> {
    return new Map([...this.written].filter(([name]) => this.texts.has(name)));
  }

  /** Those that hold what the run made itself. */
  private get madeFiles(): ShippedFile[] {
    return [...this.files.values()].filter(({ isReadBack }) => !isReadBack);
  }

  get shippedFiles(): string[] {
    return [...this.files.keys()];
  }

  /** The text of a file that holds a shipped artifact. */
  shippedText(name: string): string | undefined {
    const file = this.files.get(name);
    return file?.ships.length ? file.text : undefined;
  }

  /** The proofs of what is shipped or, if nothing is, of the product, in the order in which they were made. */
  private decisiveFor(files: readonly ShippedFile[]): Judgement[] {
    const shipped = files.flatMap(({ ships, content }) => ships.flatMap((name) => this.proofsOf(name, content)));
    const proofs = shipped.length > 0 || !this.product ? shipped : this.proofsOf(this.product, this.store);
    return this.proofs.filter((proof) => proofs.includes(proof));
  }

  /** All that a pass rests on; undefined if nothing is proven. */
  get premises(): readonly Premise[] | undefined {
    const decisive = this.decisiveFor([...this.files.values()]);
    const all = decisive.flatMap(({ premises }) => premises);
    return decisive.length > 0 ? [...new Map(all.map((each) => [each.statement, each])).values()] : undefined;
  }

  /** The files of those proofs that a proof of some other content overwrote, such as the list of their premises. */
  get displacedFiles(): [name: string, text: string][] {
    const decisive = this.decisiveFor(this.madeFiles);
    const later = decisive.length > 0 ? this.proofs.slice(this.proofs.indexOf(decisive[decisive.length - 1]) + 1) : [];
    const own = decisive.flatMap(({ files }) => Object.entries(files));
    return own.filter(([name]) => {
      const last = later.findLast(({ files }) => Object.hasOwn(files, name));
      return last !== undefined && !last.companions.includes(name);
    });
  }

  /** Takes in a step whose artifacts are in the store already. Gives the earlier errors that it settles. */
  record(step: PlannedStep, result: StepResult): Diagnostic[] {
    const { id, stage } = step;
    const certifies: readonly string[] = stage.certifies ?? [];
    this.product = [...result.gave.keys()].findLast((name) => this.provable.includes(name)) ?? this.product;
    this.recordFiles(step, result.files ?? {});
    this.reviseFiles(result.files ?? {});
    if (result.status === 'limit') return [];
    const judgement: Judgement = {
      step: id,
      certifies,
      // The files so far change with every step, and are no part of what is proven.
      content: pick(this.store, [...stage.needs.filter((name) => name !== 'files'), ...certifies]),
      question: result.question ?? {},
      premises: result.premises ?? [],
      files: { ...result.files },
      companions: stage.companions ?? [],
    };
    // A step that proves nothing can only be answered by its own next round.
    const settled = this.open.filter((each) => answers(judgement, each) || (each.step === id && !certifies.length));
    this.open = this.open.filter((each) => !settled.includes(each));
    this.answered.push(...settled.filter((each) => each.certifies.length > 0));
    const errors = (result.diagnostics ?? []).filter(({ severity }) => severity === 'error');
    if (errors.length > 0) this.open.push({ ...judgement, errors });
    else if (certifies.length > 0) this.proofs.push(judgement);
    if (errors.length === 0) this.recordInspections(step);
    return settled.flatMap((each) => each.errors);
  }

  /** A later step may add to a file of a proof, as long as it is still about what was proven. */
  private reviseFiles(files: Readonly<Record<string, string>>): void {
    for (const proof of this.proofs) {
      const revised = Object.entries(files).filter(([name]) => Object.hasOwn(proof.files, name));
      if (revised.length > 0 && this.isAbout(proof.content, this.store))
        Object.assign(proof.files, Object.fromEntries(revised));
    }
  }

  private recordInspections({ id, stage, options }: PlannedStep): void {
    for (const artifact of stage.inspects ?? []) {
      const content = pick(this.store, [...stage.needs.filter((name) => name !== 'files'), artifact]);
      this.inspections.push({ step: id, check: hashOf([stage.name, options]), artifact, content });
    }
  }

  private recordFiles({ id, stage }: PlannedStep, files: Readonly<Record<string, string>>): void {
    for (const [name, text] of Object.entries(files)) {
      const earlier = this.written.get(name);
      if (stage.ships) {
        const ships = stage.companions?.includes(name) ? [] : stage.ships;
        const content = pick(this.store, [...stage.needs, ...ships]);
        this.written.set(name, { step: id, text, ships, isReadBack: stage.readsBack, content });
      } else if (earlier && earlier.ships.length > 0) {
        this.written.set(name, { ...earlier, changedBy: id });
      }
    }
  }

  /** The proofs of an artifact as `content` has it, made against the rest of the store as it stands. */
  private proofsOf(name: string, content: Store): Judgement[] {
    return this.proofs.filter((proof) => proof.certifies.includes(name) && this.isAbout(proof.content, content));
  }

  private isAbout(judged: Store, content: Store): boolean {
    return [...judged].every(([name, held]) => isSame(held, content.get(name) ?? this.store.get(name)));
  }

  /** `subject` is what to call this content. */
  private gapsIn(name: string, content: Store, subject: string, hint: string): Gap[] {
    const proofs = this.proofsOf(name, content);
    if (proofs.length === 0) return [{ message: `${subject} is not verified`, hint }];
    const about = ({ certifies }: Judgement): boolean => certifies.includes(name);
    const failures = this.answered.filter((each) => about(each) && !proofs.some((proof) => answers(proof, each)));
    const checked = new Set(proofs.flatMap(({ question }) => question.requirements ?? []));
    const lost = this.proofs
      .filter(about)
      .flatMap(({ step, question }) => (question.requirements ?? []).map((requirement) => ({ step, requirement })))
      .filter(({ requirement }) => !checked.has(requirement));
    return [
      ...failures.map(({ step }) => `${subject} is not verified in the way in which an earlier one failed "${step}"`),
      ...lost.map(({ step, requirement }) => `${subject} is not verified for ${requirement}, which "${step}" asks for`),
    ].map((message) => ({ message, hint: 'Give the last verifying stage the same options' }));
  }

  private gapsInFile(file: string, { step, text, ships, content, changedBy }: ShippedFile): Gap[] {
    if (ships.length > 0 && !keepsContent(text, this.texts.get(file) ?? '')) {
      const message = `${changedBy ? `"${changedBy}"` : 'a rerun'} changed ${file} after "${step}" wrote it, so what it holds is not verified`;
      return [{ message, hint: 'Let that stage replace the netlist before it is verified' }];
    }
    return ships.flatMap((name) => {
      if (isSame(content.get(name), this.store.get(name))) {
        const [gap] = this.gapsInLatest(name);
        return gap ?? this.gapsIn(name, content, `what "${step}" wrote out`, `Put "${step}" last`);
      }
      const subject = `the earlier ${name} that "${step}" wrote out`;
      const hint = `Put "${step}" after the last stage that changes the ${name}`;
      return this.gapsIn(name, content, subject, hint);
    });
  }

  private gapsInLatest(name: string): Gap[] {
    return this.gapsIn(name, this.store, `the ${name}`, 'Run a verifying stage after the last one that changes it');
  }

  private gapsInInspection({ step, check, artifact }: Inspection): Gap[] {
    const shipped = this.madeFiles.filter(({ ships }) => ships.includes(artifact));
    const contents = shipped.length > 0 ? shipped.map(({ content }) => content) : [this.store];
    const passed = this.inspections.filter((each) => each.check === check && each.artifact === artifact);
    if (contents.every((each) => passed.some(({ content }) => this.isAbout(content, each)))) return [];
    const message = `"${step}" checked another ${artifact} than the one that the run gives`;
    return [{ message, hint: `Run "${step}" after the stage that changes the ${artifact}` }];
  }

  gaps(): Gap[] {
    const names = new Set([this.product ?? [], ...this.answered.map(({ certifies }) => certifies)].flat());
    // Of the rounds of a repeat, the last says what is asked.
    const inspections = new Map(this.inspections.map((each) => [`${each.step} ${each.artifact}`, each]));
    const all = [
      ...[...names].flatMap((name) => this.gapsInLatest(name)),
      ...[...this.files].flatMap(([file, shipped]) => this.gapsInFile(file, shipped)),
      ...[...inspections.values()].flatMap((inspection) => this.gapsInInspection(inspection)),
    ];
    return [...new Map(all.map((gap) => [gap.message, gap])).values()];
  }

  /** The steps whose files hold an artifact that was replaced afterwards, by one that is in no file. */
  outdated(): { step: string; artifact: string }[] {
    const files = [...this.files.values()];
    const isWritten = (name: string): boolean =>
      files.some(({ ships, content }) => ships.includes(name) && isSame(content.get(name), this.store.get(name)));
    const all = files.flatMap(({ step, ships }) =>
      ships.filter((name) => !isWritten(name)).map((artifact) => ({ step, artifact })),
    );
    return [...new Map(all.map((each) => [each.step, each])).values()];
  }
}

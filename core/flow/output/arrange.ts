// Decides what becomes of each file in a design's folder. It writes nothing.
import type { Outcome } from '../outcome.ts';
import type { Entry, Obstacle, Survey } from './ledger.ts';
import { type Kept, RESULT, type StoredResult } from './result-file.ts';
import { CIRCUIT_FILES } from './unrecorded.ts';

/** Goes before the name of a file that would otherwise be taken as part of a circuit that is kept. */
const PREFIX = 'latest.';
/** What a circuit rests on is read from these, so they belong to it even if it came without them. */
const ASSUMPTIONS = /^constraints\./;

export interface DesignResult extends StoredResult, Pick<Outcome, 'shipped' | 'reported'> {
  /** The earlier circuit is out of date even if there is no new one, as when the flow that makes it has failed. */
  readonly outdates?: boolean;
}

export interface Arrangement {
  /** By the names that they get. A file that has its content already is left alone. */
  readonly write: ReadonlyMap<string, string>;
  readonly remove: readonly string[];
  /** The ledger's entries afterwards. */
  readonly entries: ReadonlyMap<string, Entry>;
  /** The status of the run whose circuit the folder holds afterwards. */
  readonly circuit?: string;
  readonly kept?: Kept;
  /** If there is any, the arrangement must not be carried out. */
  readonly obstacles: readonly (readonly [name: string, obstacle: Obstacle])[];
}

export function shippedBy({ files, shipped = [] }: DesignResult): string[] {
  return Object.keys(files).filter((name) => shipped.includes(name) || CIRCUIT_FILES.includes(name));
}

/** The files of the earlier circuit, even those that were deleted. With no shipped file left, there is no circuit. */
function earlierCircuit(survey: Survey): string[] {
  const members = [...survey.ledger.files].filter(([, { role }]) => role);
  const remains = members.some(([name, { role }]) => role === 'shipped' && survey.has(name));
  return remains ? members.map(([name]) => name).sort() : [];
}

function namesBeside(circuit: readonly string[], files: DesignResult['files'], survey: Survey): Map<string, string> {
  const renamed = new Map<string, string>();
  const taken = new Set([...circuit, ...Object.keys(files)]);
  for (const [name, text] of Object.entries(files)) {
    const misleads = circuit.includes(name) ? !survey.holds(name, text) : ASSUMPTIONS.test(name);
    if (!misleads) continue;
    let other = PREFIX + name;
    while (taken.has(other)) other = PREFIX + other;
    taken.add(other);
    renamed.set(name, other);
  }
  return renamed;
}

/** A circuit stays or goes as a whole, and no file that was read, or that is not Rubato's own, is touched. */
export function arrange(survey: Survey, result: DesignResult): Arrangement {
  const { ledger } = survey;
  const shipped = shippedBy(result);
  const earlier = earlierCircuit(survey);
  const removable = earlier.every((name) => !survey.obstacle(name));
  const keeps = earlier.length > 0 && shipped.length === 0 && !(result.outdates && removable);
  const staying = keeps ? earlier : [];
  const renamed = keeps ? namesBeside(earlier, result.files, survey) : new Map<string, string>();
  const roleOf = (name: string): Entry['role'] => {
    if (shipped.includes(name)) return 'shipped';
    return shipped.length === 0 || result.reported?.includes(name) ? undefined : 'companion';
  };

  const write = new Map<string, string>();
  const entries = new Map<string, Entry>();
  for (const [given, text] of Object.entries(result.files)) {
    const name = renamed.get(given) ?? given;
    if (!survey.holds(name, text)) write.set(name, text);
    entries.set(name, { hashes: survey.claim(name, text), role: roleOf(given) });
  }
  const assumptions = [...ledger.files.keys()].filter((name) => ASSUMPTIONS.test(name));
  const unfitting = shipped.length > 0 ? new Set([...earlier, ...assumptions]) : [];
  const displaced = [...unfitting].filter((name) => !entries.has(name));
  const obstacles = [...write.keys(), ...displaced].flatMap((name) => {
    const obstacle = survey.obstacle(name);
    return obstacle ? [[name, obstacle] as const] : [];
  });

  const remove: string[] = [];
  for (const [name, entry] of ledger.files) {
    if (staying.includes(name)) entries.set(name, entry);
    if (entries.has(name) || name === RESULT || !survey.has(name)) continue;
    if (survey.obstacle(name)) entries.set(name, { hashes: entry.hashes });
    else remove.push(name);
  }
  if (!keeps) return { write, remove, entries, obstacles, circuit: shipped.length > 0 ? result.status : undefined };
  const kept = {
    status: ledger.circuit ?? 'error',
    files: staying.filter((name) => survey.has(name)),
    renamed: Object.fromEntries(renamed),
  };
  return { write, remove, entries, obstacles, circuit: ledger.circuit, kept };
}

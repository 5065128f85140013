import { distance } from 'fastest-levenshtein';

/** A hint for a name that is not known: the nearest known one, or else the first few of them. */
export function suggest(name: string, known: Iterable<string>): string {
  const names = [...known].filter((each) => each !== name).sort();
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(name.length / 2)) + 1;
  for (const candidate of names) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  if (names.length === 0) return 'There is none to choose from.';
  return `Choose from ${names.slice(0, 12).join(', ')}${names.length > 12 ? ', …' : '.'}`;
}

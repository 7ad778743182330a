import { closest, distance } from 'fastest-levenshtein';

export type Path = readonly (string | number)[];

/** Something wrong at one place in a document. The message reads on from the field's name. */
export interface Fault {
  path: Path;
  message: string;
  /** Points at the field's key, or at an offset in its text, and not at the start of its value. */
  at?: 'key' | number;
}

const longestName = 100;

/** Ends a message about an unknown name with the nearest known one, if any is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const spellings = new Map([...known].map((spelling) => [spelling.toLowerCase(), spelling]));
  if (spellings.size === 0 || name.length > longestName) return '';
  const sought = name.toLowerCase();
  const nearest = closest(sought, [...spellings.keys()]);
  const isNear = distance(sought, nearest) <= Math.max(2, Math.max(sought.length, nearest.length) / 2);
  return isNear ? `; did you mean "${spellings.get(nearest)}"?` : '';
}

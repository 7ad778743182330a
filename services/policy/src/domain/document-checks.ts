import type { JsonObject } from '@countersign/contracts';
import { type Fault, type People, selectorsIn, textsAt } from '@countersign/planner';

/** A policy may be written before its people are added, so these are only warnings. */
export function unknownUsers(document: JsonObject, people: People): Fault[] {
  return textsAt(selectorsIn({ path: [], value: document }), 'users.*')
    .filter(({ value }) => !people.find(value)?.active)
    .map(({ path, value }) => ({ path, message: `selects nobody: no active principal is named "${value}"` }));
}

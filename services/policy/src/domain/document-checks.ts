import type { JsonObject } from '@countersign/contracts';
import { type Fault, isGovernance, type People, selectorsIn, sitesAt, textsAt } from '@countersign/planner';

/** What the planner understands and the rest of the system does not act on yet. It is refused, never ignored. */
export function unsupportedFields(document: JsonObject): Fault[] {
  const root = { path: [], value: document };
  const groups = sitesAt(selectorsIn(root), 'group').map(({ path }): Fault => ({
    path,
    message: 'is not supported yet: no request can name a group',
    at: 'key',
  }));
  const governed = [...textsAt([root], 'match.action'), ...textsAt([root], 'match.action.*')]
    .filter(({ value }) => isGovernance(value))
    .map(({ path }) => ({
      path,
      message: 'is not supported yet: the actions under "countersign." are reserved',
    }));
  return [...groups, ...governed];
}

/** A policy may be written before its people are added, so these are only warnings. */
export function unknownUsers(document: JsonObject, people: People): Fault[] {
  return textsAt(selectorsIn({ path: [], value: document }), 'users.*')
    .filter(({ value }) => !people.find(value)?.active)
    .map(({ path, value }) => ({ path, message: `selects nobody: no active principal is named "${value}"` }));
}

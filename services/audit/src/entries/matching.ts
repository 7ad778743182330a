import { type EntryFilter, invalid, type Refusal } from '@countersign/contracts';
import { shortTypeOf } from '@countersign/proofs';
import { isId, type TenantDirectory } from '@countersign/runtime';
import { and, eq, gte, lt, notInArray, type SQL, sql } from 'drizzle-orm';
import { routineTypes } from '../domain/routine.ts';
import { toUtc } from '../domain/utc.ts';
import { leaves } from '../schema.ts';

/** The condition on `leaves` that a filter stands for, or `undefined` if it selects them all. */
export function matching(
  filter: EntryFilter,
  people: TenantDirectory,
): SQL | undefined | Refusal<'validation'> {
  const { request, actor, type, outcome, since, until } = filter;
  const actorId = actor && (isId(actor.toLowerCase()) ? actor : people.byName(actor)?.id);
  if (actor && !actorId) return invalid('actor', 'is not the name or the id of a principal');
  if (since && until && Date.parse(until) < Date.parse(since))
    return invalid('until', 'must not be before since');

  return and(
    request ? eq(leaves.requestId, request) : undefined,
    actorId ? eq(leaves.actorId, actorId) : undefined,
    type ? ofType(type) : undefined,
    outcome ? eq(leaves.outcome, outcome) : undefined,
    since ? gte(leaves.at, toUtc(since)) : undefined,
    until ? lt(leaves.at, toUtc(until)) : undefined,
  );
}

function ofType(type: string): SQL | undefined {
  if (!type.endsWith('*')) return eq(leaves.type, shortTypeOf(type));
  const prefix = type.slice(0, -1);
  // Postgres cannot tell by itself that a prefix leaves the routine types out, and so suits their index.
  const unusual = !routineTypes.some((routine) => routine.startsWith(prefix));
  return and(
    sql`starts_with(${leaves.type}, ${prefix})`,
    unusual ? notInArray(leaves.type, [...routineTypes]) : undefined,
  );
}

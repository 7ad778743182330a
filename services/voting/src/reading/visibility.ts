import { type Caller, governancePrefix, may } from '@countersign/contracts';
import { and, arrayOverlaps, eq, isNotNull, isNull, or, type SQL, sql } from 'drizzle-orm';
import { delegatorsOf } from '../domain/delegation.ts';
import type { People } from '../domain/world.ts';
import { requests } from '../schema.ts';

/** Requests that the caller can certainly see: all for an auditor, and otherwise those that they take part in. */
export function surelyVisible(caller: Caller): SQL {
  if (may(caller, 'auditor')) return sql`true`;
  const { requester, chain, approvers, voters, owner, payload } = requests;
  return sql`(${caller.id} = ${requester} or ${caller.id} = any(${chain} || ${approvers} || ${voters})
    or (${owner} = ${governancePrefix} and ${payload} ->> 'recipient' = ${caller.id}))`;
}

/** Every request that `maySee` could allow, and a few more: a delegation's scope cannot be checked in SQL. */
export function perhapsVisible(caller: Caller, people: People): SQL | undefined {
  const delegators = delegatorsOf(people, caller.id);
  return or(
    surelyVisible(caller),
    caller.owns === undefined ? undefined : eq(requests.owner, caller.owns),
    sql`${caller.id} = any(${requests.executors})`,
    may(caller, 'executor') ? and(isNull(requests.executors), isNotNull(requests.submittedAt)) : undefined,
    delegators.length > 0 ? arrayOverlaps(requests.approvers, delegators) : undefined,
  );
}

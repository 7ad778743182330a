import type { Delegation, DelegationRecord } from '@countersign/contracts';
import { and, gt, isNotNull, isNull, lte, type SQL } from 'drizzle-orm';
import { delegations } from '../schema.ts';

export type DelegationRow = typeof delegations.$inferSelect;
type State = DelegationRecord['state'];

export function toDelegation({
  id,
  delegator,
  to,
  from,
  until,
  actions,
  when,
  follow,
}: DelegationRow): Delegation {
  return { id, delegator, to, from: from.toISOString(), until: until.toISOString(), actions, when, follow };
}

export function toRecord(row: DelegationRow, now: Date): DelegationRecord {
  const revokedAt = row.revokedAt?.toISOString() ?? null;
  return {
    ...toDelegation(row),
    state: stateOf(row, now),
    createdAt: row.createdAt.toISOString(),
    revokedAt,
  };
}

function stateOf({ from, until, revokedAt }: DelegationRow, now: Date): State {
  if (revokedAt) return 'revoked';
  if (until <= now) return 'ended';
  return from <= now ? 'active' : 'scheduled';
}

/** Active or scheduled. */
export function isLive(now: Date): SQL | undefined {
  return and(isNull(delegations.revokedAt), gt(delegations.until, now));
}

export function isInState(state: State, now: Date): SQL | undefined {
  switch (state) {
    case 'revoked':
      return isNotNull(delegations.revokedAt);
    case 'ended':
      return and(isNull(delegations.revokedAt), lte(delegations.until, now));
    case 'active':
      return and(isLive(now), lte(delegations.from, now));
    case 'scheduled':
      return and(isLive(now), gt(delegations.from, now));
  }
}

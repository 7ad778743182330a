import type { Transaction } from '@countersign/runtime';
import { and, eq, gt, inArray, isNotNull, isNull, or } from 'drizzle-orm';
import type { Lease } from '../domain/lease.ts';
import { claims, leases } from '../schema.ts';
import { liveIn } from './leases.ts';

export interface LeaseSearch {
  /** As `type/id`. */
  resource?: string;
  holder?: string;
  state?: 'held' | 'waiting';
  /** Leaves out the executions of every other principal. */
  executionsOf?: string;
  afterTicket?: number;
  limit: number;
}

/** Holders and waiters in the order of their tickets, less any whose time is up. */
export function findLeases(tx: Transaction, search: LeaseSearch): Promise<Lease[]> {
  const { resource, holder, state, executionsOf, afterTicket = 0, limit } = search;
  const claiming = (name: string): ReturnType<typeof inArray> =>
    inArray(
      leases.ticket,
      tx.db
        .select({ ticket: claims.ticket })
        .from(claims)
        .where(and(eq(claims.tenantId, tx.tenantId), eq(claims.resource, name))),
    );
  return tx.db
    .select()
    .from(leases)
    .where(
      and(
        liveIn(tx),
        gt(leases.dueAt, tx.now),
        gt(leases.ticket, afterTicket),
        resource === undefined ? undefined : claiming(resource),
        holder === undefined ? undefined : eq(leases.holder, holder),
        state && (state === 'held' ? isNotNull : isNull)(leases.grantedAt),
        executionsOf === undefined ? undefined : or(isNull(leases.request), eq(leases.holder, executionsOf)),
      ),
    )
    .orderBy(leases.ticket)
    .limit(limit);
}

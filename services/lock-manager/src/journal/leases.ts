import type { Transaction } from '@countersign/runtime';
import { and, eq, gt, inArray, isNotNull, isNull, lte, type SQL, sql } from 'drizzle-orm';
import type { Lease } from '../domain/lease.ts';
import { leases } from '../schema.ts';

/** The most rows that one statement reads or writes, so that no turn grows without bound. */
const rowsAtOnce = 1000;

export function liveIn(tx: Transaction): SQL | undefined {
  return and(eq(leases.tenantId, tx.tenantId), isNull(leases.endedAt));
}

function select(tx: Transaction, where: SQL | undefined): Promise<Lease[]> {
  return tx.db.select().from(leases).where(where).orderBy(leases.ticket);
}

export function leasesById(tx: Transaction, ids: string[]): Promise<Lease[]> {
  return ids.length === 0
    ? Promise.resolve([])
    : select(tx, and(eq(leases.tenantId, tx.tenantId), inArray(leases.id, ids)));
}

export function liveByTicket(tx: Transaction, tickets: number[]): Promise<Lease[]> {
  return tickets.length === 0
    ? Promise.resolve([])
    : select(tx, and(liveIn(tx), sql`${leases.ticket} = any(${sql.param(tickets)})`));
}

export function liveByRetryKey(tx: Transaction, keys: string[]): Promise<Lease[]> {
  return keys.length === 0
    ? Promise.resolve([])
    : select(tx, and(liveIn(tx), inArray(leases.retryKey, keys)));
}

export function dueLeases(tx: Transaction, now: Date): Promise<Lease[]> {
  return tx.db
    .select()
    .from(leases)
    .where(and(liveIn(tx), lte(leases.dueAt, now)))
    .orderBy(leases.dueAt)
    .limit(rowsAtOnce);
}

export function runningExecutions(tx: Transaction, holder: string): Promise<Lease[]> {
  return select(
    tx,
    and(liveIn(tx), eq(leases.holder, holder), isNotNull(leases.request), isNotNull(leases.grantedAt)),
  );
}

/** Every live lease, in the order of their tickets, a page at a time. */
export async function* livePages(tx: Transaction): AsyncGenerator<Lease[]> {
  for (let after: number | undefined = 0; after !== undefined;) {
    const page: Lease[] = await tx.db
      .select()
      .from(leases)
      .where(and(liveIn(tx), gt(leases.ticket, after)))
      .orderBy(leases.ticket)
      .limit(rowsAtOnce);
    yield page;
    after = page[rowsAtOnce - 1]?.ticket;
  }
}

export async function saveLeases(tx: Transaction, changed: readonly Lease[]): Promise<void> {
  for (let start = 0; start < changed.length; start += rowsAtOnce) {
    await tx.db
      .insert(leases)
      .values(changed.slice(start, start + rowsAtOnce).map((lease) => ({ ...lease, tenantId: tx.tenantId })))
      .onConflictDoUpdate({
        target: [leases.tenantId, leases.id],
        set: {
          state: sql`excluded.state`,
          grantedAt: sql`excluded.granted_at`,
          expiresAt: sql`excluded.expires_at`,
          endedAt: sql`excluded.ended_at`,
          dueAt: sql`excluded.due_at`,
          report: sql`excluded.report`,
        },
      });
  }
}

export async function forgetEndedLeases(tx: Transaction): Promise<void> {
  const forgotten = tx.db
    .select({ id: leases.id })
    .from(leases)
    .where(and(isNotNull(leases.endedAt), lte(leases.dueAt, tx.now)))
    .limit(rowsAtOnce);
  await tx.db.delete(leases).where(inArray(leases.id, forgotten));
}

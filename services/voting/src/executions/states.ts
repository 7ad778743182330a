import type { Transaction } from '@countersign/runtime';
import { and, eq, inArray, lte, ne, type SQL, sql } from 'drizzle-orm';
import { executionStates as states } from './schema.ts';

export type ExecutionState = typeof states.$inferSelect;
export type LeaseOnRequest = Pick<ExecutionState, 'id' | 'requestId'>;

/** Far longer than a live replica takes between getting a lease and starting on it. */
const startWithinMs = 5000;
const abandonedAtOnce = 100;

const key = [states.tenantId, states.id];

function having(tx: Transaction, id: string): SQL | undefined {
  return and(eq(states.tenantId, tx.tenantId), eq(states.id, id));
}

/** In the order of their ids, which is the order to lock them in. */
function rowsOf(
  tx: Transaction,
  leases: readonly LeaseOnRequest[],
  state: ExecutionState['state'],
  abandonAt: Date | null = null,
): (typeof states.$inferInsert)[] {
  return [...new Map(leases.map(({ id, requestId }) => [id, requestId]))]
    .sort(([left], [right]) => left.localeCompare(right))
    .map(([id, requestId]) => ({ tenantId: tx.tenantId, id, requestId, state, abandonAt }));
}

function startDeadline(tx: Transaction): Date {
  return new Date(tx.now.getTime() + startWithinMs);
}

export async function findState(tx: Transaction, id: string): Promise<ExecutionState | undefined> {
  const [row] = await tx.db.select().from(states).where(having(tx, id));
  return row;
}

export async function markLeased(tx: Transaction, leases: readonly LeaseOnRequest[]): Promise<void> {
  await tx.db
    .insert(states)
    .values(rowsOf(tx, leases, 'leased', startDeadline(tx)))
    .onConflictDoNothing();
}

/** False if the lease has ended, or has already started an execution. */
export async function markStarted(tx: Transaction, lease: LeaseOnRequest): Promise<boolean> {
  const marked = await tx.db
    .insert(states)
    .values(rowsOf(tx, [lease], 'started'))
    .onConflictDoUpdate({
      target: key,
      set: { state: 'started', abandonAt: null },
      setWhere: eq(states.state, 'leased'),
    })
    .returning({ id: states.id });
  return marked.length > 0;
}

export async function markEnded(tx: Transaction, leases: readonly LeaseOnRequest[]): Promise<void> {
  await tx.db
    .insert(states)
    .values(rowsOf(tx, leases, 'ended'))
    .onConflictDoUpdate({ target: key, set: { state: 'ended', abandonAt: null } });
}

/** Makes sure that a lease never starts anything, unless it already has. It is due again until it has ended. */
export async function markAbandoned(tx: Transaction, lease: LeaseOnRequest): Promise<boolean> {
  const abandonAt = startDeadline(tx);
  const marked = await tx.db
    .insert(states)
    .values(rowsOf(tx, [lease], 'ended', abandonAt))
    .onConflictDoUpdate({
      target: key,
      set: { state: 'ended', abandonAt },
      setWhere: ne(states.state, 'started'),
    })
    .returning({ id: states.id });
  return marked.length > 0;
}

export function overdueLeases(tx: Transaction): Promise<LeaseOnRequest[]> {
  return tx.db
    .select({ id: states.id, requestId: states.requestId })
    .from(states)
    .where(and(eq(states.tenantId, tx.tenantId), lte(states.abandonAt, sql`now()`)))
    .limit(abandonedAtOnce);
}

export async function forgetStates(tx: Transaction, requestIds: string[]): Promise<void> {
  await tx.db
    .delete(states)
    .where(and(eq(states.tenantId, tx.tenantId), inArray(states.requestId, requestIds)));
}

/** False if the execution's lease has ended. */
export async function amendRunning(
  tx: Transaction,
  id: string,
  changes: Partial<Pick<ExecutionState, 'progress' | 'stash'>>,
): Promise<boolean> {
  const amended = await tx.db
    .update(states)
    .set(changes)
    .where(and(having(tx, id), eq(states.state, 'started')))
    .returning({ id: states.id });
  return amended.length > 0;
}

import type { Transaction } from '@countersign/runtime';
import { and, eq, inArray, lte, type SQL, sql } from 'drizzle-orm';
import { executionStates as states } from './schema.ts';

export type ExecutionState = typeof states.$inferSelect;
export type LeaseOnRequest = Pick<ExecutionState, 'id' | 'requestId'>;

/** Far longer than a live replica takes between getting a lease and starting on it. */
const startWithinMs = 5000;
const abandonedAtOnce = 100;

const leased = { state: 'leased', abandonInMs: startWithinMs } as const;
const overwrite = 'do update set state = excluded.state, abandon_at = excluded.abandon_at';

function having(tx: Transaction, id: string): SQL | undefined {
  return and(eq(states.tenantId, tx.tenantId), eq(states.id, id));
}

/** Gives the ids of the rows that it wrote. It goes in the order of the ids, which is the order to lock them in. */
async function put(
  tx: Transaction,
  leases: readonly LeaseOnRequest[],
  { state, abandonInMs }: { state: ExecutionState['state']; abandonInMs?: number },
  onConflict: string,
): Promise<Set<string>> {
  const rows = await tx.query<{ id: string }>(
    `insert into voting.execution_states as known (tenant_id, id, request_id, state, abandon_at)
     select distinct on (id) $1::uuid, id, request_id, $4::text, now() + $5 * interval '1 ms'
     from unnest($2::uuid[], $3::uuid[]) as lease (id, request_id) order by id
     on conflict (tenant_id, id) ${onConflict} returning id`,
    [tx.tenantId, leases.map(({ id }) => id), leases.map(({ requestId }) => requestId), state, abandonInMs],
  );
  return new Set(rows.map(({ id }) => id));
}

export async function findState(tx: Transaction, id: string): Promise<ExecutionState | undefined> {
  const [row] = await tx.db.select().from(states).where(having(tx, id));
  return row;
}

export async function markLeased(tx: Transaction, leases: readonly LeaseOnRequest[]): Promise<void> {
  await put(tx, leases, leased, 'do nothing');
}

/** Locks, and gives the ids of, those leases that have neither ended nor started an execution. */
export function lockUnused(tx: Transaction, leases: readonly LeaseOnRequest[]): Promise<Set<string>> {
  return put(tx, leases, leased, `${overwrite} where known.state = 'leased'`);
}

/** For leases that `lockUnused` gave. */
export async function markStarted(tx: Transaction, leases: readonly LeaseOnRequest[]): Promise<void> {
  await put(tx, leases, { state: 'started' }, overwrite);
}

export async function markEnded(tx: Transaction, leases: readonly LeaseOnRequest[]): Promise<void> {
  await put(tx, leases, { state: 'ended' }, overwrite);
}

/** Makes sure that a lease never starts anything, unless it already has. It is due again until it has ended. */
export async function markAbandoned(tx: Transaction, lease: LeaseOnRequest): Promise<boolean> {
  const abandoned = { state: 'ended', abandonInMs: startWithinMs } as const;
  return (await put(tx, [lease], abandoned, `${overwrite} where known.state <> 'started'`)).size > 0;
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

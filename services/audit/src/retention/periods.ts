import type { Retention } from '@countersign/contracts';
import type { Transaction } from '@countersign/runtime';
import { retention } from '../schema.ts';

type RetentionRow = typeof retention.$inferSelect;

/** Changes the tenant's row, or only locks it, and makes it first if the tenant has none yet. */
export async function lockRetention(
  tx: Transaction,
  changes: Partial<Omit<RetentionRow, 'tenantId'>> = {},
): Promise<RetentionRow> {
  const values = { tenantId: tx.tenantId, ...changes };
  const [row] = await tx.db
    .insert(retention)
    .values(values)
    .onConflictDoUpdate({ target: retention.tenantId, set: values })
    .returning();
  if (!row) throw new Error('An upsert returned no row');
  return row;
}

export function retentionView({ periods, dueAt, lastRunAt, lastFailure }: RetentionRow): Retention {
  const { standard, financial, log, deliveries } = periods;
  return {
    standard,
    financial,
    log,
    deliveries,
    nextRunAt: dueAt.toISOString(),
    lastRunAt: lastRunAt?.toISOString() ?? null,
    lastFailure,
  };
}

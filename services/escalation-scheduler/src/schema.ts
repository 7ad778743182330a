import { instant, runtimeTables, serviceSchema, tenantId } from '@countersign/runtime';
import { sql } from 'drizzle-orm';
import { bigint, index, primaryKey, text } from 'drizzle-orm/pg-core';

export const schema = serviceSchema('escalation-scheduler');
export const { outbox, idempotencyKeys, processedEvents, deadLetters } = runtimeTables(schema);

/** A row stays once it has fired or been cleared: its version turns away an older signal that comes late. */
export const timers = schema.table(
  'timers',
  {
    tenantId: tenantId(),
    kind: text('kind').notNull(),
    subject: text('subject').notNull(),
    version: bigint('version', { mode: 'number' }).notNull(),
    dueAt: instant('due_at'),
  },
  (table) => [
    primaryKey({ columns: [table.tenantId, table.kind, table.subject] }),
    index('timers_due')
      .on(table.dueAt)
      .where(sql`due_at is not null`),
  ],
);

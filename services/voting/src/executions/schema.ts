import type { Execution } from '@countersign/contracts';
import { bytes, instant, serviceSchema, tenantId } from '@countersign/runtime';
import { sql } from 'drizzle-orm';
import { index, json, primaryKey, text, uuid } from 'drizzle-orm/pg-core';

/**
 * One row for each lease that the lock manager has granted on a request. Whoever first moves it on from
 * `leased` settles whether that lease `started` an execution or is `void`, and the other is turned away.
 */
export const executionStates = serviceSchema('voting').table(
  'execution_states',
  {
    tenantId: tenantId(),
    id: uuid('id').notNull(),
    requestId: uuid('request_id').notNull(),
    state: text('state', { enum: ['leased', 'started', 'void'] }).notNull(),
    /** When to give back a lease that has started nothing. */
    abandonAt: instant('abandon_at'),
    progress: json('progress').$type<Execution['progress']>(),
    /** Sealed, since a rollback may need a secret. */
    stash: bytes('stash'),
  },
  (table) => [
    primaryKey({ columns: [table.tenantId, table.id] }),
    index('execution_states_abandon')
      .on(table.abandonAt)
      .where(sql`abandon_at is not null`),
  ],
);

import { bytes, instant, runtimeTables, serviceSchema, tenantId } from '@countersign/runtime';
import { index, primaryKey, unique, uuid } from 'drizzle-orm/pg-core';

export const schema = serviceSchema('gateway');
export const { outbox, idempotencyKeys, processedEvents, deadLetters } = runtimeTables(schema);

export const tokens = schema.table(
  'tokens',
  {
    tenantId: tenantId(),
    id: uuid('id').notNull(),
    principalId: uuid('principal_id').notNull(),
    hash: bytes('hash').notNull(),
    createdAt: instant('created_at').notNull(),
    expiresAt: instant('expires_at'),
    revokedAt: instant('revoked_at'),
  },
  (table) => [
    primaryKey({ columns: [table.tenantId, table.id] }),
    unique('tokens_hash').on(table.tenantId, table.hash),
    index('tokens_of_principal').on(table.tenantId, table.principalId, table.id),
  ],
);

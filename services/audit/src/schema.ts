import { bytes, runtimeTables, serviceSchema, tenantId } from '@countersign/runtime';
import { sql } from 'drizzle-orm';
import { bigint, index, integer, primaryKey, uuid } from 'drizzle-orm/pg-core';

export const schema = serviceSchema('audit');
export const { outbox, idempotencyKeys, processedEvents, deadLetters } = runtimeTables(schema);

/** The right edge of each tenant's tree. Appends take turns by locking this row. */
export const frontiers = schema.table('frontiers', {
  tenantId: tenantId().primaryKey(),
  size: bigint('size', { mode: 'number' }).notNull(),
  /** Hashes laid end to end, the largest subtree's first. */
  peaks: bytes('peaks').notNull(),
});

/** The events that have a leaf. Unlike the runtime's record of what a consumer has seen, it never expires. */
export const loggedEvents = schema.table(
  'logged_events',
  { tenantId: tenantId(), eventId: uuid('event_id').notNull() },
  (table) => [primaryKey({ columns: [table.tenantId, table.eventId] })],
);

/** One row a leaf. Proofs need only this table, so they do not depend on the bodies. */
export const subtrees = schema.table(
  'subtrees',
  {
    tenantId: tenantId(),
    lastLeaf: bigint('last_leaf', { mode: 'number' }).notNull(),
    /** Of each perfect subtree that the leaf completed, laid end to end from level 0, which is its own. */
    hashes: bytes('hashes').notNull(),
  },
  (table) => [primaryKey({ columns: [table.tenantId, table.lastLeaf] })],
);

export const leaves = schema.table(
  'leaves',
  {
    tenantId: tenantId(),
    index: bigint('index', { mode: 'number' }).notNull(),
    data: bytes('data').notNull(),
    requestId: uuid('request_id'),
    /** Its place in that request's own stream. Null for what only concerns the request, such as a lease. */
    sequence: integer('sequence'),
  },
  (table) => [
    primaryKey({ columns: [table.tenantId, table.index] }),
    index('leaves_request')
      .on(table.tenantId, table.requestId, table.sequence)
      .where(sql`request_id is not null`),
  ],
);

export const logKeys = schema.table('log_keys', {
  tenantId: tenantId().primaryKey(),
  /** An Ed25519 private key in PKCS #8, sealed with the master key. */
  sealed: bytes('sealed').notNull(),
});

import type { Delivery, DeliveryState, Occasion } from '@countersign/contracts';
import { instant, runtimeTables, serviceSchema, tenantId } from '@countersign/runtime';
import { sql } from 'drizzle-orm';
import { index, integer, primaryKey, text, unique, uuid } from 'drizzle-orm/pg-core';

export const schema = serviceSchema('notifier');
export const { outbox, idempotencyKeys, processedEvents, deadLetters } = runtimeTables(schema);

/** Both the queue and the log. It names people by id: their addresses stay in the directory. */
export const deliveries = schema.table(
  'deliveries',
  {
    tenantId: tenantId(),
    id: uuid('id').notNull(),
    eventId: uuid('event_id').notNull(),
    request: uuid('request_id').notNull(),
    revision: integer('revision').notNull(),
    recipient: uuid('recipient_id').notNull(),
    channel: text('channel').$type<Delivery['channel']>().notNull(),
    occasion: text('occasion').$type<Occasion>().notNull(),
    stage: text('stage').notNull(),
    tier: integer('tier').notNull(),
    state: text('state').$type<DeliveryState>().notNull(),
    attempts: integer('attempts').notNull().default(0),
    messageId: text('message_id'),
    lastError: text('last_error'),
    createdAt: instant('created_at').notNull().defaultNow(),
    sentAt: instant('sent_at'),
    dueAt: instant('due_at'),
  },
  (table) => [
    primaryKey({ columns: [table.tenantId, table.id] }),
    unique('deliveries_once').on(
      table.tenantId,
      table.request,
      table.eventId,
      table.recipient,
      table.channel,
    ),
    index('deliveries_due')
      .on(table.dueAt)
      .where(sql`due_at is not null`),
  ],
);

export type DeliveryRow = typeof deliveries.$inferSelect;

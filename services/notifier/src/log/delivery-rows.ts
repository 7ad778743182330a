import { type Delivery, type Refusal, refuse } from '@countersign/contracts';
import type { TenantDirectory, Transaction } from '@countersign/runtime';
import { and, eq, type SQL } from 'drizzle-orm';
import { deliveries, type DeliveryRow } from '../schema.ts';

export function noSuchDelivery(id: string): Refusal<'not-found'> {
  return refuse('not-found', `There is no delivery ${id}.`);
}

export async function findDelivery(tx: Transaction, id: string): Promise<DeliveryRow | undefined> {
  const [row] = await tx.db.select().from(deliveries).where(eq(deliveries.id, id));
  return row;
}

export function goingTo({
  channel,
  webhook,
}: {
  channel?: Delivery['channel'];
  webhook?: string;
}): SQL | undefined {
  return and(channel && eq(deliveries.channel, channel), webhook ? eq(deliveries.lane, webhook) : undefined);
}

/** With people by id alone. */
export function deliveryRecord(row: DeliveryRow): Omit<Delivery, 'recipientName'> {
  const { id, channel, occasion, request, stage, tier, recipient, state, attempts, messageId, lastError } =
    row;
  return {
    id,
    channel,
    occasion,
    event: row.eventId && row.eventType ? { id: row.eventId, type: row.eventType } : null,
    request,
    stage,
    tier,
    recipient,
    webhook: channel === 'webhook' ? row.lane : null,
    state,
    attempts,
    messageId,
    lastError,
    createdAt: row.createdAt.toISOString(),
    sentAt: row.sentAt?.toISOString() ?? null,
    nextAttemptAt: row.dueAt?.toISOString() ?? null,
  };
}

export function deliveryView(row: DeliveryRow, directory: TenantDirectory): Delivery {
  const recipientName = row.recipient && directory.byId(row.recipient)?.name;
  return { ...deliveryRecord(row), recipientName: recipientName ?? null };
}

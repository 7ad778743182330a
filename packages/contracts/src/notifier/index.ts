import { z } from 'zod';
import { defineOperations } from '../core/operation.ts';
import { Id, pageOf, paging, Timestamp } from '../core/values.ts';

export const DeliveryState = z
  .enum(['pending', 'sent', 'skipped', 'failed'])
  .describe('`skipped`: there was no address, or no longer anything to ask.');
export type DeliveryState = z.output<typeof DeliveryState>;

export const Occasion = z.enum(['stage-opened', 'escalated', 'reminded']);
export type Occasion = z.output<typeof Occasion>;

export const Delivery = z
  .object({
    id: Id,
    request: Id,
    recipient: Id,
    channel: z.literal('email'),
    occasion: Occasion,
    stage: z.string(),
    tier: z.int(),
    state: DeliveryState,
    attempts: z.int(),
    messageId: z.string().nullable(),
    lastError: z.string().nullable(),
    createdAt: Timestamp,
    sentAt: Timestamp.nullable(),
  })
  .meta({ id: 'Delivery' });
export type Delivery = z.output<typeof Delivery>;

export const notifier = defineOperations('notifier', {
  listDeliveries: {
    summary: 'The delivery log, newest first.',
    access: 'auditor',
    http: { method: 'GET', path: '/deliveries' },
    input: z.strictObject({
      request: Id.optional(),
      recipient: Id.optional(),
      state: DeliveryState.optional(),
      ...paging,
    }),
    output: pageOf(Delivery),
  },
});

import { z } from 'zod';
import { defineOperations } from '../core/operation.ts';
import { Id, JsonObject, Nothing, pageOf, paging, Timestamp } from '../core/values.ts';

export const ExpiredRecord = z.object({
  id: Id,
  request: Id.nullable().describe('A legal hold on this request keeps the record.'),
  record: JsonObject.describe('All that the archive keeps. What is sealed stays sealed.'),
});
export type ExpiredRecord = z.output<typeof ExpiredRecord>;

const listing = { access: 'service', output: pageOf(ExpiredRecord) } as const;
const removal = { access: 'service', input: z.strictObject({ ids: z.array(Id) }), output: Nothing } as const;

/** The audit service lists what has expired, leaves out what is held, archives the rest and has it removed. */
export const expiry = {
  ...defineOperations('voting', {
    listExpiredRequests: {
      ...listing,
      summary: "Requests that are over, and whose last event came before their class's time.",
      input: z.strictObject({
        ...paging,
        before: z.strictObject({ standard: Timestamp, financial: Timestamp }),
      }),
    },
    removeRequests: { ...removal, summary: 'Remove archived requests. An unknown id is passed over.' },
  }),
  ...defineOperations('notifier', {
    listExpiredDeliveries: {
      ...listing,
      summary: 'Deliveries that are over, and were made before a time.',
      input: z.strictObject({ ...paging, before: Timestamp }),
    },
    removeDeliveries: { ...removal, summary: 'Remove archived deliveries. An unknown id is passed over.' },
  }),
};

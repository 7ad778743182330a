import { type Answer, expiry, Id, Refusal } from '@countersign/contracts';
import { Answers, type Call, Database, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, gt, inArray, isNull, lt } from 'drizzle-orm';
import { deliveries } from '../schema.ts';
import { deliveryRecord } from './delivery-rows.ts';

type List = typeof expiry.listExpiredDeliveries;
type Remove = typeof expiry.removeDeliveries;

const isOver = isNull(deliveries.dueAt);

/** The notifier's part in retention, which the audit service drives. */
@Controller()
export class ExpireDeliveries {
  constructor(private readonly database: Database) {}

  @Answers(expiry.listExpiredDeliveries)
  async list(call: Call<List>): Promise<Answer<List>> {
    const { before, limit, cursor } = call.input;
    const after = readCursor(cursor, Id);
    if (after instanceof Refusal) return after;
    const rows = await this.database.read(call, (tx) =>
      tx.db
        .select()
        .from(deliveries)
        .where(
          and(
            isOver,
            lt(deliveries.createdAt, new Date(before)),
            after ? gt(deliveries.id, after) : undefined,
          ),
        )
        .orderBy(deliveries.id)
        .limit(limit + 1),
    );
    // An archive is beyond the reach of erasure, and a provider's id can lead back to a person.
    const items = rows.map((row) => ({
      id: row.id,
      request: row.request,
      record: { ...deliveryRecord(row), messageId: null },
    }));
    return toPage(items, limit, ({ id }) => id);
  }

  @Answers(expiry.removeDeliveries)
  async remove(call: Call<Remove>): Promise<Answer<Remove>> {
    await this.database.transaction(call, (tx) =>
      tx.db.delete(deliveries).where(and(isOver, inArray(deliveries.id, call.input.ids))),
    );
    return {};
  }
}

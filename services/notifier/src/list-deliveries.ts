import { type Answer, Id, notifier, Refusal } from '@countersign/contracts';
import { Answers, type Call, Database, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, desc, eq, getTableColumns, lt } from 'drizzle-orm';
import { deliveries } from './schema.ts';

const {
  tenantId: _tenant,
  eventId: _event,
  revision: _revision,
  dueAt: _due,
  ...shown
} = getTableColumns(deliveries);

@Controller()
export class ListDeliveries {
  constructor(private readonly database: Database) {}

  @Answers(notifier.listDeliveries)
  async handle(call: Call<typeof notifier.listDeliveries>): Promise<Answer<typeof notifier.listDeliveries>> {
    const { request, recipient, state, limit, cursor } = call.input;
    const before = readCursor(cursor, Id);
    if (before instanceof Refusal) return before;

    const wanted = and(
      request ? eq(deliveries.request, request) : undefined,
      recipient ? eq(deliveries.recipient, recipient) : undefined,
      state ? eq(deliveries.state, state) : undefined,
      before ? lt(deliveries.id, before) : undefined,
    );
    const rows = await this.database.read(call, (tx) =>
      tx.db
        .select(shown)
        .from(deliveries)
        .where(wanted)
        .orderBy(desc(deliveries.id))
        .limit(limit + 1),
    );
    const items = rows.map((row) => ({
      ...row,
      createdAt: row.createdAt.toISOString(),
      sentAt: row.sentAt?.toISOString() ?? null,
    }));
    return toPage(items, limit, ({ id }) => id);
  }
}

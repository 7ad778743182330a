import { type Answer, Id, notifier, Refusal } from '@countersign/contracts';
import { Answers, type Call, Database, Directory, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, desc, eq, lt } from 'drizzle-orm';
import { deliveries } from '../schema.ts';
import { deliveryView, findDelivery, goingTo, noSuchDelivery } from './delivery-rows.ts';

type List = typeof notifier.listDeliveries;
type Get = typeof notifier.getDelivery;

@Controller()
export class ReadDeliveries {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
  ) {}

  @Answers(notifier.listDeliveries)
  async list(call: Call<List>): Promise<Answer<List>> {
    const { request, recipient, state, limit, cursor } = call.input;
    const before = readCursor(cursor, Id);
    if (before instanceof Refusal) return before;

    const wanted = and(
      goingTo(call.input),
      request ? eq(deliveries.request, request) : undefined,
      recipient ? eq(deliveries.recipient, recipient) : undefined,
      state ? eq(deliveries.state, state) : undefined,
      before ? lt(deliveries.id, before) : undefined,
    );
    const rows = await this.database.read(call, (tx) =>
      tx.db
        .select()
        .from(deliveries)
        .where(wanted)
        .orderBy(desc(deliveries.id))
        .limit(limit + 1),
    );
    const directory = await this.directory.of(call);
    return toPage(
      rows.map((row) => deliveryView(row, directory)),
      limit,
      ({ id }) => id,
    );
  }

  @Answers(notifier.getDelivery)
  async get(call: Call<Get>): Promise<Answer<Get>> {
    const row = await this.database.read(call, (tx) => findDelivery(tx, call.input.id));
    return row ? deliveryView(row, await this.directory.of(call)) : noSuchDelivery(call.input.id);
  }
}

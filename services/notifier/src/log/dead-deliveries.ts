import { type Answer, failedDeliveries } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, gt } from 'drizzle-orm';
import { deliveries } from '../schema.ts';
import { deliveryRecord, noSuchDelivery } from './delivery-rows.ts';
import { isDeadLetter, SecondChances } from './second-chances.ts';

type List = typeof failedDeliveries.list;
type Replay = typeof failedDeliveries.replay;
type Discard = typeof failedDeliveries.discard;

/** Failed deliveries, for the gateway's one list of every service's dead letters. */
@Controller()
export class DeadDeliveries {
  constructor(
    private readonly database: Database,
    private readonly chances: SecondChances,
  ) {}

  @Answers(failedDeliveries.list)
  async list(call: Call<List>): Promise<Answer<List>> {
    const { after, limit } = call.input;
    const rows = await this.database.read(call, (tx) =>
      tx.db
        .select()
        .from(deliveries)
        .where(and(isDeadLetter, gt(deliveries.id, after)))
        .orderBy(deliveries.id)
        .limit(limit),
    );
    const items = rows.map((row) => ({
      id: row.id,
      consumer: row.channel,
      subject: row.eventType ?? row.occasion,
      message: row.body ?? JSON.stringify(deliveryRecord(row)),
      reason: row.lastError ?? '',
      attempts: row.attempts,
      failedAt: (row.failedAt ?? row.createdAt).toISOString(),
    }));
    return { items };
  }

  @Answers(failedDeliveries.replay)
  async replay(call: Call<Replay>): Promise<Answer<Replay>> {
    const which = and(eq(deliveries.id, call.input.id), isDeadLetter);
    const rows = await this.database.transaction(call, (tx) => this.chances.replay(tx, which));
    return rows.length > 0 ? {} : noSuchDelivery(call.input.id);
  }

  @Answers(failedDeliveries.discard)
  async discard(call: Call<Discard>): Promise<Answer<Discard>> {
    const rows = await this.database.transaction(call, (tx) => this.chances.discard(tx, call.input.id));
    return rows.length > 0 ? {} : noSuchDelivery(call.input.id);
  }
}

import { deliveryEvents, fact } from '@countersign/contracts';
import type { Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { and, eq, inArray, ne, or, type SQL } from 'drizzle-orm';
import { patienceMs } from '../domain/retry.ts';
import { Dispatcher } from '../queue/dispatcher.ts';
import { endRest, markDue } from '../queue/lanes.ts';
import { deliveries, type DeliveryRow } from '../schema.ts';

const mostReplayed = 1000;

/** A test that failed has already told its sender so. */
export const isDeadLetter: SQL | undefined = and(
  eq(deliveries.state, 'failed'),
  ne(deliveries.occasion, 'test'),
);

/** A receiver can tell a webhook's second copy by its id, and a person cannot. */
export const isReplayable: SQL | undefined = or(
  inArray(deliveries.state, ['failed', 'discarded']),
  and(eq(deliveries.channel, 'webhook'), eq(deliveries.state, 'sent')),
);

/** What an admin can do about deliveries that have ended. Each gives the rows that it changed. */
@Injectable()
export class SecondChances {
  constructor(private readonly dispatcher: Dispatcher) {}

  async replay(tx: Transaction, which: SQL | undefined): Promise<DeliveryRow[]> {
    const oldest = tx.db
      .select({ id: deliveries.id })
      .from(deliveries)
      .where(which)
      .orderBy(deliveries.id)
      .limit(mostReplayed);
    const rows = await tx.db
      .update(deliveries)
      .set({
        state: 'pending',
        messageId: null,
        dueAt: tx.now,
        giveUpAt: new Date(tx.now.getTime() + patienceMs),
      })
      .where(and(which, inArray(deliveries.id, oldest)))
      .returning();

    const lanes = [...new Set(rows.map(({ lane }) => lane))];
    await markDue(tx, lanes);
    await Promise.all(lanes.map((lane) => endRest(tx, lane)));
    for (const { id, channel } of rows) tx.emit(fact(deliveryEvents.replayed, id, { channel }));
    tx.afterCommit(() => this.dispatcher.wake());
    return rows;
  }

  async discard(tx: Transaction, id: string): Promise<DeliveryRow[]> {
    const rows = await tx.db
      .update(deliveries)
      .set({ state: 'discarded' })
      .where(and(eq(deliveries.id, id), eq(deliveries.state, 'failed')))
      .returning();
    for (const { channel } of rows) tx.emit(fact(deliveryEvents.discarded, id, { channel }));
    return rows;
  }
}

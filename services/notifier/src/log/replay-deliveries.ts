import { type Answer, notifier, refuse } from '@countersign/contracts';
import { Answers, type Call, Database, Directory, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq } from 'drizzle-orm';
import { deliveries, type DeliveryRow } from '../schema.ts';
import { deliveryView, findDelivery, goingTo, noSuchDelivery } from './delivery-rows.ts';
import { isDeadLetter, isReplayable, SecondChances } from './second-chances.ts';

type ChangeOne = typeof notifier.replayDelivery | typeof notifier.discardDelivery;
type ReplayFailed = typeof notifier.replayFailedDeliveries;

@Controller()
export class ReplayDeliveries {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly chances: SecondChances,
  ) {}

  @Answers(notifier.replayDelivery)
  replay(call: Call<ChangeOne>): Promise<Answer<ChangeOne>> {
    const which = and(eq(deliveries.id, call.input.id), isReplayable);
    return this.changeOne(call, 'replayed', (tx) => this.chances.replay(tx, which));
  }

  @Answers(notifier.discardDelivery)
  discard(call: Call<ChangeOne>): Promise<Answer<ChangeOne>> {
    return this.changeOne(call, 'discarded', (tx) => this.chances.discard(tx, call.input.id));
  }

  @Answers(notifier.replayFailedDeliveries)
  replayFailed(call: Call<ReplayFailed>): Promise<Answer<ReplayFailed>> {
    return this.database.transaction(call, async (tx) => {
      const rows = await this.chances.replay(tx, and(isDeadLetter, goingTo(call.input)));
      return tx.answer({ replayed: rows.length });
    });
  }

  private async changeOne(
    call: Call<ChangeOne>,
    how: string,
    change: (tx: Transaction) => Promise<DeliveryRow[]>,
  ): Promise<Answer<ChangeOne>> {
    const directory = await this.directory.of(call);
    return this.database.transaction(call, async (tx) => {
      const [changed] = await change(tx);
      if (changed) return tx.answer(deliveryView(changed, directory));
      const found = await findDelivery(tx, call.input.id);
      if (!found) return noSuchDelivery(call.input.id);
      return refuse('invalid-state', `The delivery is ${found.state}, so it cannot be ${how}.`);
    });
  }
}

import { type Answer, fact, nobody, projectionEvents, voting } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { rebuildNext } from './rebuild-next.ts';

/** Well inside a call's timeout. A tenant too large for this carries on from the cursor. */
const workMs = 3000;

@Controller()
export class RebuildProjections {
  constructor(private readonly database: Database) {}

  /** A few requests a transaction, so that a vote never waits long for one of them. */
  @Answers(voting.rebuildProjections)
  async handle(
    call: Call<typeof voting.rebuildProjections>,
  ): Promise<Answer<typeof voting.rebuildProjections>> {
    const stopAt = Date.now() + workMs;
    const totals = { rebuilt: 0, repaired: 0 };
    let nextCursor: string | null = call.input.cursor ?? nobody;
    do {
      const after: string = nextCursor;
      const step = await this.database.transaction(call, (tx) => rebuildNext(tx, after));
      totals.rebuilt += step.rebuilt;
      totals.repaired += step.repaired;
      nextCursor = step.nextCursor;
    } while (nextCursor !== null && Date.now() < stopAt);

    return this.database.transaction(call, async (tx) => {
      tx.emit(fact(projectionEvents.rebuilt, tx.tenantId, totals));
      return tx.answer({ ...totals, nextCursor });
    });
  }
}

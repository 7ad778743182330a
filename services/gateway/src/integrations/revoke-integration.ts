import { type Answer, fact, integrationEvents, integrations, refuse } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { NatsKeeper } from './nats-keeper.ts';
import { integrationRows } from './schema.ts';

type Revoke = typeof integrations.revokeIntegration;

@Controller()
export class RevokeIntegration {
  constructor(
    private readonly database: Database,
    private readonly keeper: NatsKeeper,
  ) {}

  /** Committed before NATS is told: if NATS cannot be reached, the row stays due until it can. */
  @Answers(integrations.revokeIntegration)
  async handle(call: Call<Revoke>): Promise<Answer<Revoke>> {
    const { id } = call.input;
    const isIt = eq(integrationRows.id, id);
    const exists = await this.database.transaction(call, async (tx) => {
      const [row] = await tx.db.select().from(integrationRows).where(isIt).for('update');
      if (row?.revokedAt === null) {
        await tx.db.update(integrationRows).set({ revokedAt: tx.now, checkAt: tx.now }).where(isIt);
        tx.emit(fact(integrationEvents.revoked, id, {}));
      }
      return row !== undefined;
    });
    if (!exists) return refuse('not-found', 'There is no such integration.');

    await this.database.transaction(call, (tx) => this.keeper.align(tx, id));
    return {};
  }
}

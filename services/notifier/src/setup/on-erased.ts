import { principalEvents } from '@countersign/contracts';
import { type Batch, Consumes, Database, forgetAnswersAbout, Sealer } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, inArray } from 'drizzle-orm';
import { unmap } from '../channels/slack/member-rows.ts';
import { deliveries, preferences } from '../schema.ts';

@Controller()
export class OnErased {
  constructor(
    private readonly database: Database,
    private readonly sealer: Sealer,
  ) {}

  @Consumes({ name: 'erasures', events: [principalEvents.erased] })
  async handle(batch: Batch<typeof principalEvents.erased>): Promise<void> {
    const people = batch.events.map(({ subject }) => subject);
    await this.database.transaction(batch, async (tx) => {
      await unmap(tx, people);
      for (const person of people) await forgetAnswersAbout(tx, this.sealer, person);
      await tx.db.delete(preferences).where(inArray(preferences.principal, people));
      // Slack and Twilio could turn the id of a message back into the person who got it.
      await tx.db
        .update(deliveries)
        .set({ messageId: null })
        .where(and(inArray(deliveries.recipient, people), inArray(deliveries.channel, ['slack', 'sms'])));
    });
  }
}

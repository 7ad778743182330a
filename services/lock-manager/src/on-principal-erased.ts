import { principalEvents } from '@countersign/contracts';
import { type Batch, Consumes, Database, forgetAnswersAbout, Sealer } from '@countersign/runtime';
import { Controller } from '@nestjs/common';

@Controller()
export class OnPrincipalErased {
  constructor(
    private readonly database: Database,
    private readonly sealer: Sealer,
  ) {}

  /** All else that they wrote is sealed with their own key, and their name is only in the directory. */
  @Consumes({ name: 'erasures', events: [principalEvents.erased] })
  async handle(batch: Batch<typeof principalEvents.erased>): Promise<void> {
    await this.database.transaction(batch, async (tx) => {
      for (const { subject } of batch.events) await forgetAnswersAbout(tx, this.sealer, subject);
    });
  }
}

import { tenantEvents } from '@countersign/contracts';
import { type Batch, Consumes } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { NatsKeeper } from './nats-keeper.ts';

const events = [tenantEvents.suspended, tenantEvents.resumed];

@Controller()
export class OnSuspension {
  constructor(private readonly keeper: NatsKeeper) {}

  /** These events may come in either order, so the directory decides. */
  @Consumes({ name: 'integrations', events })
  handle(batch: Batch<(typeof events)[number]>): Promise<void> {
    return this.keeper.checkSoon(batch);
  }
}

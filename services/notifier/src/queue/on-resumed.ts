import { tenantEvents } from '@countersign/contracts';
import { type Batch, Consumes, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { endSuspension } from './lanes.ts';

@Controller()
export class OnResumed {
  constructor(private readonly database: Database) {}

  /** A late event sends nothing for a tenant that is suspended again, because each attempt asks the directory. */
  @Consumes({ name: 'resumptions', events: [tenantEvents.resumed] })
  handle(batch: Batch<typeof tenantEvents.resumed>): Promise<void> {
    return this.database.transaction(batch, endSuspension);
  }
}

import { timerSignals } from '@countersign/contracts';
import { type Batch, Consumes } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { RequestStore } from '../store/request-store.ts';
import { timerKind } from '../store/workspace.ts';

@Controller()
export class OnTimerFired {
  constructor(private readonly store: RequestStore) {}

  /** A timer only prompts a look at the clock, so one that is stale or comes twice changes nothing. */
  @Consumes({ name: 'timers', events: [timerSignals.fired] })
  async handle(batch: Batch<typeof timerSignals.fired>): Promise<void> {
    const ours = batch.events.filter(({ data }) => data.kind === timerKind);
    await Promise.all(
      ours.map(({ subject, data }) => this.store.catchUp(batch, [subject], Date.parse(data.dueAt))),
    );
  }
}

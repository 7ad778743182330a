import { type Occasion, requestEvents } from '@countersign/contracts';
import { type Batch, Consumes, Database, Directory, newId } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { noAddress, SendDeliveries } from './send-deliveries.ts';

const { stageOpened, escalated, reminded } = requestEvents;

const occasions = {
  [stageOpened.type]: 'stage-opened',
  [escalated.type]: 'escalated',
  [reminded.type]: 'reminded',
} satisfies Record<string, Occasion>;

@Controller()
export class OnApproversAsked {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly sender: SendDeliveries,
  ) {}

  /** Queues one delivery for each person asked. An event that comes twice meets its own rows, and adds none. */
  @Consumes({ name: 'approvers', events: [stageOpened, escalated, reminded] })
  async handle(batch: Batch<typeof stageOpened | typeof escalated | typeof reminded>): Promise<void> {
    const directory = await this.directory.of(batch);
    const rows = batch.events.flatMap(({ id, type, subject, data }) =>
      data.people.map((person) => ({
        id: newId(),
        event_id: id,
        request_id: subject,
        revision: data.revision,
        recipient_id: person,
        occasion: occasions[type],
        stage: data.stage,
        tier: data.tier,
        ...(directory.byId(person)?.email === null
          ? { state: 'skipped', last_error: noAddress }
          : { state: 'pending' }),
      })),
    );

    await this.database.transaction(batch, (tx) =>
      tx.query(
        `insert into notifier.deliveries (tenant_id, id, event_id, request_id, revision, recipient_id, channel,
           occasion, stage, tier, state, last_error, due_at)
         select $1, id, event_id, request_id, revision, recipient_id, 'email',
           occasion, stage, tier, state, last_error, case when state = 'pending' then now() end
         from json_populate_recordset(null::notifier.deliveries, $2)
         on conflict do nothing`,
        [tx.tenantId, JSON.stringify(rows)],
      ),
    );
    if (rows.some(({ state }) => state === 'pending')) this.sender.wake();
  }
}

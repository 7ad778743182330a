import { foldCase, requestEvents } from '@countersign/contracts';
import { type Batch, Consumes, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { FailureRates } from './failure-rates.ts';

const events = [requestEvents.completed, requestEvents.failed, requestEvents.corrected];

@Controller()
export class OnOutcome {
  constructor(
    private readonly database: Database,
    private readonly failureRates: FailureRates,
  ) {}

  /** A request has one row, which only a later event replaces, so one that comes twice or late changes nothing. */
  @Consumes({ name: 'outcomes', events })
  async handle(batch: Batch<(typeof events)[number]>): Promise<void> {
    const actions = batch.events.map(({ data }) => foldCase(data.action));
    await this.database.transaction(batch, (tx) =>
      tx.query(
        `insert into policy.outcomes (tenant_id, request_id, folded_action, failed, sequence, recorded_at)
         select distinct on (request_id) $1::uuid, *
         from unnest($2::uuid[], $3::text[], $4::boolean[], $5::integer[], $6::timestamptz[])
           as reported (request_id, folded_action, failed, sequence, recorded_at)
         order by request_id, sequence desc
         on conflict (tenant_id, request_id) do update set failed = excluded.failed, sequence = excluded.sequence
           where outcomes.sequence < excluded.sequence`,
        [
          tx.tenantId,
          batch.events.map(({ subject }) => subject),
          actions,
          batch.events.map(({ data }) => data.outcome !== 'succeeded'),
          batch.events.map(({ data }) => data.sequence),
          batch.events.map(({ time }) => time),
        ],
      ),
    );
    await Promise.all([...new Set(actions)].map((action) => this.failureRates.announceChange(batch, action)));
  }
}

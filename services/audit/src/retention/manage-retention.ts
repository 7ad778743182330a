import { isDeepStrictEqual } from 'node:util';
import { type Answer, audit, fact, invalid, periodDays, retentionEvents } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { lockRetention, retentionView } from './periods.ts';
import { RetentionRuns } from './retention-runs.ts';

@Controller()
export class ManageRetention {
  constructor(
    private readonly database: Database,
    private readonly runs: RetentionRuns,
  ) {}

  @Answers(audit.getRetention)
  async get(call: Call<typeof audit.getRetention>): Promise<Answer<typeof audit.getRetention>> {
    return retentionView(await this.database.transaction(call, lockRetention));
  }

  @Answers(audit.setRetention)
  set(call: Call<typeof audit.setRetention>): Promise<Answer<typeof audit.setRetention>> {
    return this.database.transaction(call, async (tx) => {
      const { periods: before } = await lockRetention(tx);
      const periods = { ...before, ...call.input };
      // Where policies disagree, `financial` wins as the longer. A receipt needs its request's entries.
      for (const [shorter, longer] of [
        ['standard', 'financial'],
        ['financial', 'log'],
      ] as const) {
        if (periodDays(periods[shorter]) <= periodDays(periods[longer])) continue;
        return call.input[longer]
          ? invalid(longer, `must be no shorter than ${shorter}, which is ${periods[shorter]}`)
          : invalid(shorter, `must be no longer than ${longer}, which is ${periods[longer]}`);
      }
      if (!isDeepStrictEqual(periods, before)) tx.emit(fact(retentionEvents.changed, tx.tenantId, periods));
      return retentionView(await lockRetention(tx, { periods }));
    });
  }

  @Answers(audit.runRetention)
  run(call: Call<typeof audit.runRetention>): Promise<Answer<typeof audit.runRetention>> {
    return this.database.transaction(call, async (tx) => {
      tx.afterCommit(() => this.runs.wake());
      return tx.answer(retentionView(await lockRetention(tx, { dueAt: tx.now })));
    });
  }
}

import { type Answer, expiry, shortestRetentionDays } from '@countersign/contracts';
import { Answers, type Call, Database, removeExpired } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { isDormant } from '../domain/retention.ts';
import { forgetStates } from '../executions/states.ts';
import { lockHeads } from '../store/heads.ts';
import { deleteRequests } from '../store/request-rows.ts';
import { foldWhole } from '../store/streams.ts';

const shortestRetentionMs = shortestRetentionDays * 86_400_000;

@Controller()
export class RemoveRequests {
  constructor(private readonly database: Database) {}

  /** A request that has had a comment or a correction since it was archived is kept: the archive lacks that. */
  @Answers(expiry.removeRequests)
  handle(call: Call<typeof expiry.removeRequests>): Promise<Answer<typeof expiry.removeRequests>> {
    return this.database.transaction(call, async (tx) => {
      await lockHeads(tx, call.input.ids);
      const ids = (await foldWhole(tx, call.input.ids))
        .filter((request) => isDormant(request, tx.now.getTime() - shortestRetentionMs))
        .map(({ id }) => id);
      await Promise.all([
        removeExpired(tx, 'request_events', ids),
        deleteRequests(tx, ids),
        forgetStates(tx, ids),
      ]);
      return tx.answer({});
    });
  }
}

import { type Answer, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call, Database, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, gt } from 'drizzle-orm';
import { z } from 'zod';
import { requestEvents } from '../schema.ts';
import { RequestStore } from '../store/request-store.ts';
import { timelineEntry } from './timeline-entry.ts';

@Controller()
export class GetTimeline {
  constructor(
    private readonly database: Database,
    private readonly store: RequestStore,
  ) {}

  @Answers(voting.getTimeline)
  async handle(call: Call<typeof voting.getTimeline>): Promise<Answer<typeof voting.getTimeline>> {
    const { id, limit, cursor } = call.input;
    const after = readCursor(cursor, z.int32()) ?? 0;
    if (after instanceof Refusal) return after;
    const found = await this.store.readOne(call, id);
    if (found instanceof Refusal) return found;

    const { requestId, sequence, revision, verb, at, actorId, data } = requestEvents;
    const rows = await this.database.read(call, (tx) =>
      tx.db
        .select({ sequence, revision, verb, at, actorId, data })
        .from(requestEvents)
        .where(and(eq(requestId, id), gt(sequence, after)))
        .orderBy(sequence)
        .limit(limit + 1),
    );
    const entries = rows.map((row) => timelineEntry(row, found.viewer));
    return toPage(entries, limit, (entry) => entry.sequence);
  }
}

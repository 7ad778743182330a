import { type Answer, Id, Refusal, voting } from '@countersign/contracts';
import { Answers, type Call, Database, internalContext, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, desc, eq, gte, isNotNull, lt } from 'drizzle-orm';
import { isPlanned } from '../domain/tally.ts';
import { requests } from '../schema.ts';
import { RequestStore } from '../store/request-store.ts';

@Controller()
export class ListPastRequests {
  constructor(
    private readonly database: Database,
    private readonly store: RequestStore,
  ) {}

  @Answers(voting.listPastRequests)
  async handle(call: Call<typeof voting.listPastRequests>): Promise<Answer<typeof voting.listPastRequests>> {
    const { limit, cursor, since } = call.input;
    const before = readCursor(cursor, Id);
    if (before instanceof Refusal) return before;

    const submitted = since ? gte(requests.submittedAt, new Date(since)) : isNotNull(requests.submittedAt);
    const rows = await this.database.read(call, (tx) =>
      tx.db
        .select({ id: requests.id })
        .from(requests)
        .where(
          and(eq(requests.tenantId, tx.tenantId), submitted, before ? lt(requests.id, before) : undefined),
        )
        .orderBy(desc(requests.id))
        .limit(limit + 1),
    );
    const { items: ids, nextCursor } = toPage(
      rows.map(({ id }) => id),
      limit,
      (id) => id,
    );
    const past = await this.store.read(internalContext(call.tenantId, call.trace), ids);
    const items = past.requests
      .filter(isPlanned)
      .map(({ id, state, content, plan }) => ({ id, state, content, plan }));
    return { items, nextCursor };
  }
}

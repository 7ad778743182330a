import {
  type Answer,
  type ExpiredRecord,
  expiry,
  Id,
  type JsonObject,
  nobody,
  Refusal,
  requestEvents,
  validate,
} from '@countersign/contracts';
import { Answers, type Call, Database, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, inArray } from 'drizzle-orm';
import { isDormant, retentionOf } from '../domain/retention.ts';
import * as tables from '../schema.ts';
import { foldWhole } from '../store/streams.ts';
import { findCandidates } from './candidates.ts';

type List = typeof expiry.listExpiredRequests;

@Controller()
export class ListExpiredRequests {
  constructor(private readonly database: Database) {}

  @Answers(expiry.listExpiredRequests)
  async handle(call: Call<List>): Promise<Answer<List>> {
    const { before, limit, cursor = nobody } = call.input;
    const after = validate(Id, cursor);
    if (after instanceof Refusal) return after;

    return this.database.read(call, async (tx) => {
      const { ids, next } = await findCandidates(tx, { after, before, limit });
      // A projection can be wrong, and a removal cannot be undone, so the events have the last word.
      const expired = (await foldWhole(tx, ids)).filter((request) =>
        isDormant(request, Date.parse(before[retentionOf(request)])),
      );
      const events = await eventsOf(tx, ids);
      const items = expired.map((request): ExpiredRecord => {
        const { id, state } = request;
        return {
          id,
          request: id,
          record: { state, retention: retentionOf(request), events: events.get(id) ?? [] },
        };
      });
      return { items, nextCursor: next };
    });
  }
}

/** Each request's whole stream, with the content, plans, statements and results that the log has only by digest. */
async function eventsOf(tx: Transaction, ids: string[]): Promise<Map<string, JsonObject[]>> {
  const { tenantId, requestId, sequence } = tables.requestEvents;
  const rows = await tx.db
    .select()
    .from(tables.requestEvents)
    .where(and(eq(tenantId, tx.tenantId), inArray(requestId, ids)))
    .orderBy(requestId, sequence);
  const streams = [...Map.groupBy(rows, (row) => row.requestId)];
  return new Map(streams.map(([id, stream]) => [id, stream.map(archived)]));
}

function archived(row: typeof tables.requestEvents.$inferSelect): JsonObject {
  const { sequence, revision, verb, at, actorId: actor, data, body } = row;
  const { type } = requestEvents[verb];
  return {
    sequence,
    revision,
    type,
    at: at.toISOString(),
    actor,
    data,
    body: body && JSON.parse(body.toString()),
  };
}

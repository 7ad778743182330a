import { Id, type Page, Refusal, Timestamp } from '@countersign/contracts';
import { readCursor, toPage, type Transaction } from '@countersign/runtime';
import { and, asc, desc, gte, lte, type SQL, sql } from 'drizzle-orm';
import { z } from 'zod';
import { toUtc } from '../domain/utc.ts';
import type { Body } from '../log/bodies.ts';
import { leaves } from '../schema.ts';

const Position = z.tuple([Timestamp.transform(toUtc), Id]);

export interface FoundLeaf extends Body {
  request: string | null;
}

/** One page of leaves by the time of their events, which may differ a little from the order of the tree. */
export async function pageByTime(
  tx: Transaction,
  where: SQL | undefined,
  { limit, cursor, newestFirst = false }: { limit: number; cursor?: string; newestFirst?: boolean },
): Promise<Page<FoundLeaf> | Refusal<'validation'>> {
  const position = readCursor(cursor, Position);
  if (position instanceof Refusal) return position;

  const [direction, from, past] = newestFirst ? [desc, lte, sql`<`] : [asc, gte, sql`>`];
  const rows = await tx.db
    .select({
      index: leaves.index,
      data: leaves.data,
      request: leaves.requestId,
      eventId: leaves.eventId,
      at: sql<string>`to_char(${leaves.at} at time zone 'utc', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')`,
    })
    .from(leaves)
    .where(
      and(
        where,
        // The comparison of rows alone would prune no partition.
        position && from(leaves.at, position[0]),
        position && sql`(${leaves.at}, ${leaves.eventId}) ${past} (${position[0]}, ${position[1]})`,
      ),
    )
    .orderBy(direction(leaves.at), direction(leaves.eventId))
    .limit(limit + 1);
  return toPage(rows, limit, ({ at, eventId }) => [at, eventId]);
}

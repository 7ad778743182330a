import type { Transaction } from '@countersign/runtime';
import { LRUCache } from 'lru-cache';
import { evolve } from '../domain/evolve.ts';
import type { Event, Request } from '../domain/request.ts';

/** A folded request, and roughly how large its events are. */
export interface Stream {
  readonly request: Request;
  readonly bytes: number;
}

/** How far a request's stream has got, as its row says. */
export interface Head {
  id: string;
  sequence: number;
}

interface EventRow {
  request_id: string;
  verb: string;
  at: Date;
  data: string;
  body: Buffer | null;
}

/** Of stored events. Folded and counted, they take several times as much of the heap. */
const mostCachedBytes = 4 * 1024 * 1024;

/** Folds event streams, and keeps the results, so that a busy request is not read again for each vote. */
export class Streams {
  private readonly cache = new LRUCache<string, Stream>({
    maxSize: mostCachedBytes,
    sizeCalculation: ({ bytes }) => bytes,
  });

  /** The requests at these heads. A cached one is trusted only as far as its sequence goes. */
  async load(tx: Transaction, heads: readonly Head[]): Promise<Map<string, Stream>> {
    const streams = new Map<string, Stream>();
    const behind: Head[] = [];
    for (const { id, sequence } of heads) {
      const cached = this.cache.get(`${tx.tenantId} ${id}`);
      const usable = cached && cached.request.sequence <= sequence ? cached : undefined;
      if (usable) streams.set(id, usable);
      if (usable?.request.sequence !== sequence) behind.push({ id, sequence: usable?.request.sequence ?? 0 });
    }
    if (behind.length === 0) return streams;

    await foldEvents(tx, behind, streams);
    this.keep(
      tx,
      behind.flatMap(({ id }) => streams.get(id) ?? []),
    );
    return streams;
  }

  /** Caches streams once the transaction has committed, since until then their events may be undone. */
  keep(tx: Transaction, streams: readonly Stream[]): void {
    tx.afterCommit(() => {
      for (const stream of streams) this.cache.set(`${tx.tenantId} ${stream.request.id}`, stream);
    });
  }
}

/** Those of some requests that have any events, from the events alone. */
export async function foldWhole(tx: Transaction, ids: readonly string[]): Promise<Request[]> {
  const streams = new Map<string, Stream>();
  await foldEvents(
    tx,
    [...new Set(ids)].map((id) => ({ id, sequence: 0 })),
    streams,
  );
  return [...streams.values()].map(({ request }) => request);
}

/** Folds each request's events after the given sequence onto what `streams` holds for it, if anything. */
async function foldEvents(
  tx: Transaction,
  after: readonly Head[],
  streams: Map<string, Stream>,
): Promise<void> {
  const rows = await tx.query<EventRow>(
    `select event.* from unnest($2::uuid[], $3::int[]) as known (id, sequence), lateral (
       select request_id, sequence, verb, at, data::text, body from voting.request_events
       where tenant_id = $1 and request_id = known.id and sequence > known.sequence order by sequence) as event
     order by event.request_id, event.sequence`,
    [tx.tenantId, after.map(({ id }) => id), after.map(({ sequence }) => sequence)],
  );
  for (const { request_id: id, verb, at, data, body } of rows) {
    const event = {
      verb,
      data: JSON.parse(data),
      body: body ? JSON.parse(body.toString()) : undefined,
    } as Event;
    const before = streams.get(id);
    const bytes = (before?.bytes ?? 0) + data.length + (body?.length ?? 0);
    streams.set(id, { request: evolve(before?.request, event, at.getTime()), bytes });
  }
}

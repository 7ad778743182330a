import { type Context, Database } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';

const recountAfterMs = 1000;

/** Roughly how many of a tenant's requests are pending: counted once a second, and adjusted in between. */
@Injectable()
export class Backlog {
  private readonly counts = new LRUCache<string, { pending: number }, Context>({
    max: 10_000,
    ttl: recountAfterMs,
    ignoreFetchAbort: true,
    fetchMethod: (_tenantId, _stale, { context }) => this.count(context),
  });

  constructor(private readonly database: Database) {}

  async of(context: Context): Promise<number> {
    const { pending } = await this.counts.forceFetch(context.tenantId, { context });
    return Math.max(0, pending);
  }

  adjust(tenantId: string, gained: number): void {
    const count = this.counts.peek(tenantId);
    if (count) count.pending += gained;
  }

  private async count(context: Context): Promise<{ pending: number }> {
    const [row] = await this.database.read(context, (tx) =>
      tx.query<{ pending: number }>(
        "select count(*) as pending from voting.requests where tenant_id = $1 and state = 'pending'",
        [tx.tenantId],
      ),
    );
    return row ?? { pending: 0 };
  }
}

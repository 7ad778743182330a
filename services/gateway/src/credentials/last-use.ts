import { Database, internalContext, Log } from '@countersign/runtime';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Credential } from './credential-store.ts';

const precisionMs = 60_000;
const gatherMs = 1000;

/** Records when credentials were last used: at most once a minute each, and never while a call waits. */
@Injectable()
export class LastUse implements OnModuleDestroy {
  private unwritten = new Map<string, Set<string>>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly database: Database,
    private readonly log: Log,
  ) {}

  note({ tenantId, id, lastUsedAt }: Credential): void {
    if (lastUsedAt && Date.now() - lastUsedAt.getTime() < precisionMs) return;
    this.unwritten.set(tenantId, (this.unwritten.get(tenantId) ?? new Set<string>()).add(id));
    this.timer ??= setTimeout(() => void this.write(), gatherMs).unref();
  }

  async onModuleDestroy(): Promise<void> {
    clearTimeout(this.timer);
    await this.write();
  }

  private async write(): Promise<void> {
    const used = this.unwritten;
    this.unwritten = new Map();
    this.timer = undefined;
    for (const [tenantId, ids] of used) {
      await this.database
        .transaction(internalContext(tenantId), (tx) =>
          tx.query(
            `update credentials set last_used_at = now()
             where id = any($1) and (last_used_at is null or last_used_at < now() - $2 * interval '1 ms')`,
            [[...ids], precisionMs],
          ),
        )
        .catch((fault: unknown) => this.log.warn({ fault, tenantId }, 'Last-used times were not recorded'));
    }
  }
}

import { type Answer, audit, limits } from '@countersign/contracts';
import { type Context, internalContext, Services } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';

type Stretch = Answer<typeof audit.readLog>;

interface SharedWait {
  stretch: Promise<Stretch>;
  readers: number;
  abandon: AbortController;
}

export const eventsAtOnce = limits.itemsPerPage;
const longestWaitMs = 10_000;

/**
 * Reads a tenant's log, whose places stay the same on every replica and after a loss of NATS. Nothing is read
 * unless a client asks, and all who wait at one place share one call.
 */
@Injectable()
export class LogTail {
  private readonly waits = new Map<string, SharedWait>();

  constructor(private readonly services: Services) {}

  /** What the log holds now. Without `start`, from its present end. */
  read({ tenantId, trace }: Context, start: number | undefined): Promise<Stretch> {
    return this.services.call(
      audit.readLog,
      { start, limit: eventsAtOnce },
      internalContext(tenantId, trace),
    );
  }

  /** Waits a while for the log to grow past `start`. It may end with nothing, and does so once `until` aborts. */
  async follow({ tenantId }: Context, start: number, until: AbortSignal): Promise<Stretch> {
    const nothing = { items: [], next: start };
    if (until.aborted) return nothing;

    const key = `${tenantId} ${start}`;
    const wait = this.waits.get(key) ?? this.startWait(tenantId, start);
    this.waits.set(key, wait);
    wait.readers++;
    const left = Promise.withResolvers<Stretch>();
    const leave = (): void => left.resolve(nothing);
    until.addEventListener('abort', leave);
    try {
      return await Promise.race([wait.stretch, left.promise]);
    } finally {
      until.removeEventListener('abort', leave);
      if (--wait.readers === 0) {
        this.waits.delete(key);
        wait.abandon.abort();
      }
    }
  }

  private startWait(tenantId: string, start: number): SharedWait {
    const abandon = new AbortController();
    const context = { ...internalContext(tenantId), signal: abandon.signal };
    const input = { start, limit: eventsAtOnce, waitMs: longestWaitMs };
    return { stretch: this.services.call(audit.readLog, input, context), readers: 0, abandon };
  }
}

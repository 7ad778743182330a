import type { ServiceName } from '@countersign/contracts';
import Redlock from 'redlock';
import type { RedisConnection } from '../redis.ts';
import type { Log } from '../service/log.ts';

/**
 * Periodic work that one replica does for all. The election only saves effort: a job may be missed while
 * Redis is down, or run twice after it fails over, so nothing's correctness rests on it.
 */
export class Jobs {
  private readonly redlock: Redlock;
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly running = new Map<string, Promise<void>>();

  constructor(
    private readonly service: ServiceName,
    redis: RedisConnection,
    private readonly log: Log,
  ) {
    this.redlock = new Redlock([redis.client], { retryCount: 0 });
  }

  every(name: string, everyMs: number, work: () => Promise<unknown>): void {
    const tick = (): void => {
      if (this.running.has(name)) return;
      this.running.set(
        name,
        this.runIfElected(name, everyMs, work).finally(() => this.running.delete(name)),
      );
    };
    this.timers.push(setInterval(tick, everyMs).unref());
  }

  async close(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer);
    await Promise.all(this.running.values());
  }

  private async runIfElected(name: string, everyMs: number, work: () => Promise<unknown>): Promise<void> {
    // The lock is left to lapse just short of the next round, so that no other replica repeats this one.
    const term = this.redlock.acquire([`cs:job:${this.service}:${name}`], Math.ceil(everyMs * 0.9));
    if (!(await term.catch(() => undefined))) return;
    try {
      await work();
    } catch (fault) {
      this.log.warn({ fault, job: name }, 'A periodic job failed');
    }
  }
}

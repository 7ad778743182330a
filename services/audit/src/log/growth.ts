import { Alarm, type Context, Notices } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';

/** Lets a call on any replica wait for a tenant's log to grow, without polling. */
@Injectable()
export class Growth {
  constructor(private readonly notices: Notices) {}

  announce(tenantId: string): void {
    void this.notices.publish(topicOf(tenantId), null);
  }

  /** Probes now, after each append, and once more as the wait ends, since a notice can be missed. */
  async until<Found>(
    { tenantId, signal }: Context,
    waitMs: number,
    probe: () => Promise<Found | undefined>,
  ): Promise<Found | undefined> {
    const deadline = Date.now() + waitMs;
    const alarm = new Alarm();
    const ring = (): void => alarm.ringBy(0);
    const unsubscribe = this.notices.subscribe(topicOf(tenantId), ring);
    signal?.addEventListener('abort', ring);
    try {
      let found = await probe();
      while (found === undefined && Date.now() < deadline && !signal?.aborted) {
        await alarm.sleepUntil(deadline);
        found = await probe();
      }
      return found;
    } finally {
      unsubscribe();
      signal?.removeEventListener('abort', ring);
    }
  }
}

function topicOf(tenantId: string): string {
  return `log.${tenantId}`;
}

import type { JsonObject, PagerDutySettings, Priority } from '@countersign/contracts';
import { Settings } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { Message } from '../domain/message.ts';
import { Failure, type Outcome, Skipped } from '../domain/outcome.ts';
import { cut } from '../domain/text.ts';
import type { Adapter, Parcel } from './adapter.ts';
import { exchange } from './http.ts';

const longestSummary = 1024;

const severities: Record<Priority, string> = {
  low: 'info',
  normal: 'warning',
  high: 'error',
  critical: 'critical',
};

/** One alert for each stage of a revision, open for as long as the stage asks. */
@Injectable()
export class PagerDutyAdapter implements Adapter<PagerDutySettings> {
  constructor(private readonly operator: Settings) {}

  async send(parcel: Parcel<PagerDutySettings>): Promise<Outcome> {
    const { content, isUpdate } = parcel;
    const resolve = (): Promise<Outcome> => this.enqueue(parcel, { event_action: 'resolve' });
    // It is resolved even if no trigger is known to have arrived: one that timed out may have.
    if (isUpdate) return content.asking ? new Skipped('The stage is still open.') : resolve();

    const triggered = await this.enqueue(parcel, this.trigger(content));
    // A test asks nothing, and should leave nothing open.
    return content.asking || triggered instanceof Failure ? triggered : resolve();
  }

  private trigger({ subject, facts, link, priority }: Message): JsonObject {
    return {
      event_action: 'trigger',
      payload: {
        summary: cut(subject, longestSummary),
        source: new URL(this.operator.publicUrl).host,
        severity: severities[priority],
        custom_details: Object.fromEntries(facts),
      },
      links: [{ href: link, text: 'Open in Countersign' }],
    };
  }

  private async enqueue(
    { id, thread, settings, signal }: Parcel<PagerDutySettings>,
    event: JsonObject,
  ): Promise<Outcome> {
    const key = thread ?? id;
    const reply = await exchange(
      'PagerDuty',
      fetch(`${this.operator.pagerDutyUrl}/v2/enqueue`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ routing_key: settings.routingKey, dedup_key: key, ...event }),
        redirect: 'manual',
        signal,
      }),
    );
    if (reply instanceof Failure) return reply;
    return reply.ok ? { messageId: key } : reply.failure();
  }
}

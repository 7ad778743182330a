import { Database, Egress } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { Webhook } from 'standardwebhooks';
import { Failure, kindOfWebhookStatus, type Outcome } from '../domain/outcome.ts';
import type { Endpoint } from '../domain/setup.ts';
import { setPaused } from '../webhooks/pausing.ts';
import type { Adapter, Parcel } from './adapter.ts';
import { exchange } from './http.ts';

/** Posts a CloudEvent, signed to the Standard Webhooks specification. */
@Injectable()
export class WebhookAdapter implements Adapter<Endpoint, string> {
  constructor(
    private readonly egress: Egress,
    private readonly database: Database,
  ) {}

  async send({ context, id, settings, content: body, signal }: Parcel<Endpoint, string>): Promise<Outcome> {
    const { url, secret, old } = settings;
    const now = new Date();
    const secrets = old && old.until > now ? [secret, old.secret] : [secret];
    const headers = {
      'content-type': 'application/cloudevents+json',
      'user-agent': 'Countersign',
      'webhook-id': id,
      'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
      'webhook-signature': secrets.map((each) => new Webhook(each).sign(id, now, body)).join(' '),
    };
    const reply = await exchange(
      'The endpoint',
      this.egress.fetch(url, { method: 'POST', headers, body, signal }),
    );
    if (reply instanceof Failure) return reply;
    if (reply.status === 410)
      await this.database.transaction(context, (tx) => setPaused(tx, settings.id, 'gone'));
    if (reply.ok) return { messageId: id };
    const { reason, retryAfterMs } = reply.failure();
    return new Failure(kindOfWebhookStatus(reply.status), reason, retryAfterMs);
  }
}

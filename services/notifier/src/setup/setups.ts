import { Refusal } from '@countersign/contracts';
import {
  type Context,
  Database,
  FreshCache,
  internalContext,
  Notices,
  type Transaction,
} from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import type { Endpoint, Setup } from '../domain/setup.ts';
import { templates, type WebhookRow, webhooks } from '../schema.ts';
import { ChannelRows } from './channel-rows.ts';
import { Vault } from './vault.ts';

/** This replica's copy of what each tenant has set up, so that an event which nobody wants costs no query. */
@Injectable()
export class Setups {
  private readonly cache: FreshCache<Setup>;

  constructor(
    private readonly database: Database,
    private readonly channels: ChannelRows,
    private readonly vault: Vault,
    notices: Notices,
  ) {
    this.cache = new FreshCache(notices, {
      topic: 'notifier-setup',
      load: (tenantId) => database.read(internalContext(tenantId), (tx) => this.load(tx)),
    });
  }

  of({ tenantId }: Context): Promise<Setup> {
    return this.cache.get(tenantId);
  }

  /** A transaction whose changes every replica sees by the time that it is answered. */
  async change<Result>(context: Context, work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    const result = await this.database.transaction(context, work);
    if (!(result instanceof Refusal)) await this.cache.announceChange(context.tenantId);
    return result;
  }

  private async load(tx: Transaction): Promise<Setup> {
    const [channels, endpoints, wordings] = await Promise.all([
      this.channels.all(tx),
      tx.db.select().from(webhooks),
      tx.db.select().from(templates),
    ]);
    return {
      channels: Object.fromEntries(channels.map(({ channel, settings }) => [channel, settings])),
      webhooks: endpoints.map((row) => this.endpointOf(row)),
      templates: Object.fromEntries(wordings.map((row) => [row.occasion, row])),
    };
  }

  private endpointOf({
    tenantId,
    id,
    url,
    events,
    secret,
    oldSecret,
    oldSecretUntil,
    createdAt,
  }: WebhookRow): Endpoint {
    const open = (sealed: Buffer): string => this.vault.open(tenantId, id, sealed);
    const old = oldSecret && oldSecretUntil ? { secret: open(oldSecret), until: oldSecretUntil } : undefined;
    return { id, url: open(url), events, secret: open(secret), old, createdAt };
  }
}

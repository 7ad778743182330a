import {
  type Answer,
  fact,
  notifier,
  refuse,
  webhookEvents,
  webhooksPerTenant,
} from '@countersign/contracts';
import { Answers, type Call, Egress, newId } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { type WebhookRow, webhooks } from '../schema.ts';
import { lockChannel } from '../setup/channel-rows.ts';
import { Setups } from '../setup/setups.ts';
import { Vault } from '../setup/vault.ts';
import { whyUnsubscribable } from './check-subscription.ts';
import { newWebhookSecret, WebhookRows } from './webhook-rows.ts';

type Create = typeof notifier.createWebhook;

@Controller()
export class CreateWebhook {
  constructor(
    private readonly setups: Setups,
    private readonly rows: WebhookRows,
    private readonly vault: Vault,
    private readonly egress: Egress,
  ) {}

  @Answers(notifier.createWebhook)
  async handle(call: Call<Create>): Promise<Answer<Create>> {
    const { url, events, description = null } = call.input;
    const unusable = await whyUnsubscribable(this.egress, call.input);
    if (unusable) return unusable;

    const [id, secret] = [newId(), newWebhookSecret()];
    return this.setups.change(call, async (tx) => {
      await lockChannel(tx, 'webhook');
      if ((await tx.db.$count(webhooks)) >= webhooksPerTenant) {
        return refuse('quota-exceeded', `A tenant may have ${webhooksPerTenant} webhooks.`);
      }
      const row: WebhookRow = {
        tenantId: tx.tenantId,
        id,
        url: this.vault.seal(tx.tenantId, id, url),
        events,
        description,
        pausedBy: null,
        secret: this.vault.seal(tx.tenantId, id, secret),
        oldSecret: null,
        oldSecretUntil: null,
        createdAt: tx.now,
      };
      await tx.db.insert(webhooks).values(row);
      tx.emit(fact(webhookEvents.created, id, { host: new URL(url).host, events }));
      return tx.answer({ ...this.rows.view(tx, row), secret });
    });
  }
}

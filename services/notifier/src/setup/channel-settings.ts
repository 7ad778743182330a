import {
  type Answer,
  channelEvents,
  type ChannelSetup,
  fact,
  type NotificationChannel,
  notifier,
  type Refusal,
  refuse,
} from '@countersign/contracts';
import { Answers, type Call, type Context, Database, Egress } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { unmap } from '../channels/slack/member-rows.ts';
import { notSetUp } from '../domain/reach.ts';
import type { SettingsByChannel } from '../domain/setup.ts';
import { channels } from '../schema.ts';
import { ChannelRows, channelView, lockChannel } from './channel-rows.ts';
import { whyUnusable } from './check-address.ts';
import { Setups } from './setups.ts';

type Saved = Promise<ChannelSetup | Refusal<'validation'>>;
type List = typeof notifier.listChannels;
type Remove = typeof notifier.removeChannel;

/** Each `PUT` takes its secrets afresh, so nobody can send a stored one to a host of their own. */
@Controller()
export class ChannelSettings {
  constructor(
    private readonly database: Database,
    private readonly setups: Setups,
    private readonly rows: ChannelRows,
    private readonly egress: Egress,
  ) {}

  @Answers(notifier.putEmailChannel)
  async putEmail(call: Call<typeof notifier.putEmailChannel>): Saved {
    return (
      (await whyUnusable('host', this.egress.checkHost(call.input.host))) ??
      this.save(call, 'email', call.input)
    );
  }

  @Answers(notifier.putSmsChannel)
  putSms(call: Call<typeof notifier.putSmsChannel>): Saved {
    return this.save(call, 'sms', call.input);
  }

  @Answers(notifier.putPagerDutyChannel)
  putPagerDuty(call: Call<typeof notifier.putPagerDutyChannel>): Saved {
    return this.save(call, 'pagerduty', call.input);
  }

  @Answers(notifier.putServiceNowChannel)
  async putServiceNow(call: Call<typeof notifier.putServiceNowChannel>): Saved {
    return (
      (await whyUnusable('url', this.egress.check(call.input.url))) ??
      this.save(call, 'servicenow', call.input)
    );
  }

  @Answers(notifier.listChannels)
  async list(call: Call<List>): Promise<Answer<List>> {
    const stored = await this.database.read(call, (tx) => this.rows.all(tx));
    return { items: stored.map(channelView), nextCursor: null };
  }

  @Answers(notifier.removeChannel)
  remove(call: Call<Remove>): Promise<Answer<Remove>> {
    const { channel } = call.input;
    return this.setups.change(call, async (tx) => {
      await lockChannel(tx, channel);
      const removed = await tx.db.delete(channels).where(eq(channels.channel, channel)).returning();
      if (removed.length === 0) return refuse('not-found', notSetUp(channel));
      if (channel === 'slack') await unmap(tx);
      tx.emit(fact(channelEvents.removed, channel, {}));
      return {};
    });
  }

  private save<Channel extends NotificationChannel>(
    context: Context,
    channel: Channel,
    settings: SettingsByChannel[Channel],
  ): Saved {
    return this.setups.change(context, (tx) => this.rows.save(tx, channel, settings));
  }
}

import type { SlackSettings } from '@countersign/contracts';
import { Database } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { Failure, type Outcome, Skipped } from '../../domain/outcome.ts';
import { noAddress } from '../../domain/reach.ts';
import { blocksOf, notificationText } from '../../domain/slack-blocks.ts';
import { slackMembers } from '../../schema.ts';
import type { Adapter, Parcel } from '../adapter.ts';
import { SlackApi } from './api.ts';

/** Slack names a message by its conversation and its timestamp. */
export function slackMessageId(channel: string, ts: string): string {
  return `${channel}:${ts}`;
}

@Injectable()
export class SlackAdapter implements Adapter<SlackSettings> {
  constructor(
    private readonly slack: SlackApi,
    private readonly database: Database,
  ) {}

  async send(parcel: Parcel<SlackSettings>): Promise<Outcome> {
    const { settings, content, isUpdate, signal } = parcel;
    const place = isUpdate ? placeOf(parcel.reference) : await this.newPlace(parcel);
    if (place instanceof Skipped) return place;

    const fields = {
      ...place,
      text: notificationText(content.subject),
      blocks: blocksOf(content),
      parse: 'none',
    };
    const posted = await this.slack.call(
      isUpdate ? 'chat.update' : 'chat.postMessage',
      fields,
      settings,
      signal,
    );
    return posted instanceof Failure ? posted : { messageId: slackMessageId(posted.channel, posted.ts) };
  }

  private async newPlace({ context, recipient, settings }: Parcel<SlackSettings>): Promise<object | Skipped> {
    // Unfurling would fetch whatever address a requester put in the title.
    const quietly = { unfurl_links: false, unfurl_media: false, mrkdwn: false };
    if (!recipient) {
      const channel = settings.sharedChannel;
      return channel ? { channel, ...quietly } : new Skipped('Slack has no shared channel.');
    }
    const [member] = await this.database.read(context, (tx) =>
      tx.db.select().from(slackMembers).where(eq(slackMembers.principal, recipient.id)),
    );
    return member ? { channel: member.slackUser, ...quietly } : new Skipped(noAddress.slack);
  }
}

function placeOf(messageId: string | null): object | Skipped {
  const [channel, ts] = messageId?.split(':') ?? [];
  return ts ? { channel, ts } : new Skipped('There is no message to update.');
}

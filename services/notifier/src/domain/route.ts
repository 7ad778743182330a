import { type NotificationChannel, requestEvents } from '@countersign/contracts';
import { matchesGlob } from '@countersign/planner';
import { asks, causedBy, type Draft } from './draft.ts';
import type { History } from './history.ts';
import type { News, Notice } from './news.ts';
import { channelsFor, type Contact, notSetUp, whyUnreachable } from './reach.ts';
import type { Setup } from './setup.ts';

export interface Audience {
  setup: Setup;
  contactOf(person: string): Contact;
  history: History;
}

/** The deliveries that carry one notice. Someone who should be asked and cannot be is still logged. */
export function route(event: News, notice: Notice, audience: Audience): Draft[] {
  const { occasion, people, channels = [], stage, tier, particulars } = notice;
  const { setup } = audience;
  const revision = 'revision' in event.data ? event.data.revision : undefined;
  const common = { ...causedBy(event), occasion, revision, stage, tier, particulars };

  const personal = people.flatMap((recipient) => {
    const contact = audience.contactOf(recipient);
    // Where someone was asked is also where they hear that it is over.
    const required = asks(occasion) ? channels : audience.history.askedThrough(recipient);
    return channelsFor(contact, required, setup)
      .map((channel) => ({ ...common, channel, recipient, skipped: whyUnreachable(channel, contact, setup) }))
      .filter(({ skipped }) => !skipped || asks(occasion));
  });
  // A reassignment is news to its heir alone.
  const shared = [...new Set(occasion === 'reassigned' ? [] : channels)]
    .filter((channel) => isShared(channel, setup))
    .map((channel) => ({
      ...common,
      channel,
      skipped: setup.channels[channel] ? undefined : notSetUp(channel),
    }));
  return [...personal, ...shared].map((draft) => ({ ...draft, thread: threadOf(draft) }));
}

/** The change record that ServiceNow's own settings ask for, whatever the tiers say. */
export function recordsFor(event: News, { channels: { servicenow } }: Setup): Draft[] {
  if (event.type !== requestEvents.submitted.type && event.type !== requestEvents.revised.type) return [];
  const { action, revision } = event.data;
  if (!servicenow?.actions.some((glob) => matchesGlob(glob, action))) return [];
  const draft: Draft = { ...causedBy(event), channel: 'servicenow', occasion: 'submitted', revision };
  return [{ ...draft, thread: threadOf(draft) }];
}

function isShared(channel: NotificationChannel, setup: Setup): boolean {
  if (channel === 'slack') return setup.channels.slack?.sharedChannel !== undefined;
  return channel === 'pagerduty' || channel === 'servicenow';
}

function threadOf({
  channel,
  occasion,
  eventId,
  request,
  revision,
  stage,
  recipient,
}: Draft): Draft['thread'] {
  switch (channel) {
    case 'servicenow':
      return request;
    case 'pagerduty':
      return `${request}/${revision}/${stage}`;
    case 'slack':
      return asks(occasion) ? `${eventId}/${recipient ?? 'shared'}` : null;
    default:
      return null;
  }
}

import { type NotificationChannel, PersonalChannel } from '@countersign/contracts';
import type { Setup } from './setup.ts';

/** Where one person can be reached, and where they would like to be. */
export interface Contact {
  email: string | null;
  phone: string | null;
  slackUser: string | null;
  preferred: PersonalChannel[] | null;
}

/** A text message costs money and wakes people, so it has to be asked for. */
export const defaultPreference: PersonalChannel[] = ['email', 'slack'];

export const noAddress: Record<PersonalChannel, string> = {
  email: 'The recipient has no e-mail address.',
  slack: 'The recipient is not mapped to a Slack member.',
  sms: 'The recipient has no phone number.',
};

export function notSetUp(channel: NotificationChannel): string {
  return `The ${channel} channel is not set up.`;
}

export function whyUnreachable(channel: PersonalChannel, contact: Contact, setup: Setup): string | undefined {
  // Mail has the operator's server to fall back on.
  if (channel !== 'email' && !setup.channels[channel]) return notSetUp(channel);
  const address = { email: contact.email, slack: contact.slackUser, sms: contact.phone }[channel];
  return address ? undefined : noAddress[channel];
}

export function reachable(contact: Contact, setup: Setup): PersonalChannel[] {
  return PersonalChannel.options.filter((channel) => !whyUnreachable(channel, contact, setup));
}

/** Those that are required, and those that the person prefers. Where no preference reaches them, mail. */
export function channelsFor(contact: Contact, required: readonly string[], setup: Setup): PersonalChannel[] {
  const preferred = contact.preferred ?? defaultPreference;
  const working = reachable(contact, setup).filter((channel) => preferred.includes(channel));
  const chosen = [...required, ...(working.length > 0 ? working : ['email'])];
  return PersonalChannel.options.filter((channel) => chosen.includes(channel));
}

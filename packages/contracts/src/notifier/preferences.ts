import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Nothing } from '../core/values.ts';
import { NotificationChannel } from '../model/plan.ts';

/** The channels that reach one person. */
export const PersonalChannel = NotificationChannel.extract(['email', 'slack', 'sms']);
export type PersonalChannel = z.output<typeof PersonalChannel>;

export const NotificationPreferences = z
  .object({
    channels: z.array(PersonalChannel),
    reachable: z
      .array(PersonalChannel)
      .describe('Those that are set up, and have an address for the caller.'),
  })
  .meta({ id: 'NotificationPreferences' });
export type NotificationPreferences = z.output<typeof NotificationPreferences>;

export const preferenceOperations = defineOperations('notifier', {
  getNotificationPreferences: {
    summary: 'Where the caller is told things.',
    access: 'principal',
    http: { method: 'GET', path: '/me/notifications' },
    input: Nothing,
    output: NotificationPreferences,
  },
  putNotificationPreferences: {
    summary: "Choose where to be told things. A tier's own `channels` apply as well.",
    access: 'principal',
    http: { method: 'PUT', path: '/me/notifications' },
    input: z.strictObject({ channels: z.array(PersonalChannel).min(1).max(PersonalChannel.options.length) }),
    output: NotificationPreferences,
  },
});

export const preferenceEvents = defineEvents('preferences', {
  changed: { summary: 'Someone chose their channels. The subject is that person.', data: z.object({}) },
});

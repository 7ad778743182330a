import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Id, JsonObject, Name, Nothing, pageOf, Timestamp } from '../core/values.ts';
import { NotificationChannel } from '../model/plan.ts';
import { NameOrId } from '../policy/principals.ts';
import { Delivery } from './deliveries.ts';

const Password = z.string().min(1).max(1000);
const Token = z.string().regex(/^[!-~]{8,1000}$/, 'must be 8 to 1,000 printable characters, without spaces');

export const EmailSettings = z.strictObject({
  host: z.union([z.hostname(), z.ipv6()], { error: 'must be a host name or an IP address' }),
  port: z.int().min(1).max(65_535).default(587),
  tls: z.enum(['starttls', 'implicit']).default('starttls').describe('Port 465 is usually `implicit`.'),
  ca: z
    .string()
    .max(20_000)
    .includes('-----BEGIN CERTIFICATE-----', 'must be a certificate in PEM')
    .optional()
    .describe('The authority to trust, in place of the public ones.'),
  login: z.strictObject({ username: Name, password: Password }).optional(),
  from: z.email({ error: 'must be an e-mail address' }).max(254),
  fromName: Name.default('Countersign'),
});
export type EmailSettings = z.output<typeof EmailSettings>;

export const SlackSettings = z.strictObject({
  botToken: Token.startsWith('xoxb-', 'must be a bot token, which begins with xoxb-'),
  signingSecret: Token,
  sharedChannel: z
    .string()
    .regex(/^[CG][A-Z0-9]{2,30}$/, "must be a channel's id, such as C024BE91L")
    .optional()
    .describe('A tier that names `slack` is also posted here.'),
});
export type SlackSettings = z.output<typeof SlackSettings>;

export const SmsSettings = z.strictObject({
  accountSid: z.string().regex(/^AC[0-9a-fA-F]{32}$/, 'must be AC and 32 hex digits'),
  authToken: Token,
  from: z
    .string()
    .regex(/^(\+[1-9]\d{1,14}|MG[0-9a-fA-F]{32})$/, "must be an E.164 number or a messaging service's SID"),
});
export type SmsSettings = z.output<typeof SmsSettings>;

export const PagerDutySettings = z.strictObject({
  routingKey: z.string().regex(/^\w{32}$/, 'must be an integration key of 32 characters'),
});
export type PagerDutySettings = z.output<typeof PagerDutySettings>;

export const ServiceNowSettings = z.strictObject({
  url: z.url({ protocol: /^https?$/, error: "must be the instance's https URL" }).max(500),
  login: z.strictObject({ username: Name.regex(/^[^:]*$/, 'must not hold ":"'), password: Password }),
  table: z
    .string()
    .regex(/^\w{1,80}$/, "must be a table's name")
    .default('change_request'),
  actions: z
    .array(Name)
    .max(100)
    .default([])
    .describe('Globs. A request for one of these actions gets a record even if no tier names `servicenow`.'),
});
export type ServiceNowSettings = z.output<typeof ServiceNowSettings>;

export const ChannelSetup = z
  .object({
    channel: NotificationChannel,
    settings: JsonObject.describe('Without the secrets.'),
    updatedAt: Timestamp,
  })
  .meta({ id: 'ChannelSetup' });
export type ChannelSetup = z.output<typeof ChannelSetup>;

const setUp = { access: 'admin', output: ChannelSetup } as const;

export const channelOperations = defineOperations('notifier', {
  putEmailChannel: {
    ...setUp,
    summary: "Send mail through the tenant's own SMTP server, in place of the operator's.",
    http: { method: 'PUT', path: '/channels/email' },
    input: EmailSettings,
  },
  putSlackChannel: {
    ...setUp,
    summary: 'Connect a Slack app. Whoever knows its signing secret can act as any mapped person.',
    http: { method: 'PUT', path: '/channels/slack' },
    input: SlackSettings,
    governed: 'countersign.token.issue',
    refusals: ['conflict'],
  },
  putSmsChannel: {
    ...setUp,
    summary: 'Send text messages through a Twilio account.',
    http: { method: 'PUT', path: '/channels/sms' },
    input: SmsSettings,
  },
  putPagerDutyChannel: {
    ...setUp,
    summary: 'Raise alerts on a PagerDuty service.',
    http: { method: 'PUT', path: '/channels/pagerduty' },
    input: PagerDutySettings,
  },
  putServiceNowChannel: {
    ...setUp,
    summary: 'Keep change records in a ServiceNow instance.',
    http: { method: 'PUT', path: '/channels/servicenow' },
    input: ServiceNowSettings,
  },
  listChannels: {
    summary: 'The channels that the tenant has set up.',
    access: 'auditor',
    http: { method: 'GET', path: '/channels' },
    input: Nothing,
    output: pageOf(ChannelSetup),
  },
  removeChannel: {
    summary: "Forget a channel's settings and, for Slack, its mappings.",
    access: 'admin',
    http: { method: 'DELETE', path: '/channels/{channel}', status: 204 },
    input: z.strictObject({ channel: NotificationChannel }),
    output: Nothing,
    refusals: ['not-found'],
  },
  testChannel: {
    summary: 'Send a test, once, and answer with what came of it.',
    access: 'admin',
    http: { method: 'POST', path: '/channels/{channel}/test' },
    input: z.strictObject({
      channel: NotificationChannel,
      to: NameOrId.optional().describe("By default the caller or, if there is one, Slack's shared channel."),
    }),
    output: Delivery,
    refusals: ['not-found'],
  },
});

export const channelEvents = defineEvents('channel', {
  configured: { summary: 'A channel was set up. The subject is its name.', data: z.object({ version: Id }) },
  removed: { summary: "A channel's settings were removed. The subject is its name.", data: z.object({}) },
});

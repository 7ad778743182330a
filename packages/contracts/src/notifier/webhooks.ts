import { z } from 'zod';
import { durationBetween } from '../core/duration.ts';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Id, Name, Nothing, pageOf, paging, Timestamp } from '../core/values.ts';
import { Delivery } from './deliveries.ts';

export const webhooksPerTenant = 50;
const longestOverlapMs = 7 * 24 * 3_600_000;

export const PauseCause = z.enum(['admin', 'gone']).describe('`gone`: the endpoint answered 410.');
export type PauseCause = z.output<typeof PauseCause>;

export const Webhook = z
  .object({
    id: Id,
    url: z.string(),
    events: z.array(z.string()),
    description: z.string().nullable(),
    paused: z.boolean(),
    pausedBy: PauseCause.nullable(),
    oldSecretUntil: Timestamp.nullable().describe('Until then, the secret before this one signs as well.'),
    createdAt: Timestamp,
  })
  .meta({ id: 'Webhook' });
export type Webhook = z.output<typeof Webhook>;

const WithSecret = Webhook.extend({ secret: z.string().describe('Shown once.') });

const url = z.url({ protocol: /^https?$/, error: 'must be an https URL' }).max(2000);
const events = z
  .array(z.string().regex(/^[a-z.*?-]{1,100}$/, 'must be a glob on <entity>.<verb>, such as request.*'))
  .min(1)
  .max(50);

const ofOne = { access: 'admin', refusals: ['not-found'] } as const;

export const webhookOperations = defineOperations('notifier', {
  createWebhook: {
    summary: 'Have events posted to a URL, from now on.',
    access: 'admin',
    http: { method: 'POST', path: '/webhooks', status: 201 },
    input: z.strictObject({ url, events, description: Name.optional() }),
    output: WithSecret,
    secrets: ['secret'],
    refusals: ['quota-exceeded'],
  },
  listWebhooks: {
    summary: 'List webhooks, oldest first.',
    access: 'admin',
    http: { method: 'GET', path: '/webhooks' },
    input: z.strictObject(paging),
    output: pageOf(Webhook),
  },
  getWebhook: {
    ...ofOne,
    summary: 'Read a webhook.',
    http: { method: 'GET', path: '/webhooks/{id}' },
    input: z.strictObject({ id: Id }),
    output: Webhook,
  },
  updateWebhook: {
    ...ofOne,
    summary: 'Replace the fields that are given. While a webhook is paused, its events are kept for it.',
    http: { method: 'PATCH', path: '/webhooks/{id}' },
    input: z.strictObject({
      id: Id,
      url: url.optional(),
      events: events.optional(),
      description: Name.nullable().optional(),
      paused: z.boolean().optional(),
    }),
    output: Webhook,
  },
  rotateWebhookSecret: {
    ...ofOne,
    summary: 'Make a new secret. For the overlap, each call is signed with both.',
    http: { method: 'POST', path: '/webhooks/{id}/rotate' },
    input: z.strictObject({ id: Id, overlap: durationBetween(0, longestOverlapMs).default('24h') }),
    output: WithSecret,
    secrets: ['secret'],
  },
  testWebhook: {
    ...ofOne,
    summary: 'Post a `webhook.tested` event, once, and answer with what came of it.',
    http: { method: 'POST', path: '/webhooks/{id}/test' },
    input: z.strictObject({ id: Id }),
    output: Delivery,
  },
  deleteWebhook: {
    ...ofOne,
    summary: 'Delete a webhook, and discard what waits for it.',
    http: { method: 'DELETE', path: '/webhooks/{id}', status: 204 },
    input: z.strictObject({ id: Id }),
    output: Nothing,
  },
});

/** A URL often holds a secret in its path, so an event has the host alone. */
const subscription = z.object({ host: z.string(), events: z.array(z.string()) });

export const webhookEvents = defineEvents('webhook', {
  created: { summary: 'A webhook was created.', data: subscription },
  updated: { summary: "A webhook's URL, events or description changed.", data: subscription },
  paused: { summary: 'A webhook was paused.', data: z.object({ cause: PauseCause }) },
  resumed: { summary: 'A webhook was resumed.', data: z.object({}) },
  rotated: { summary: 'A webhook got a new secret.', data: z.object({ oldSecretUntil: Timestamp }) },
  deleted: { summary: 'A webhook was deleted.', data: z.object({}) },
});

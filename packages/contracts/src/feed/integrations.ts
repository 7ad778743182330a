import { z } from 'zod';
import { Duration } from '../core/duration.ts';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Id, Name, Nothing, pageOf, paging, Timestamp } from '../core/values.ts';
import { EventPattern } from './event-pattern.ts';

/** Live at once, in each tenant. */
export const mostIntegrations = 20;

export const Integration = z
  .object({
    id: Id,
    name: z.string(),
    events: z.string(),
    stream: z.string(),
    consumer: z.string().describe('The durable pull consumer that was made for it.'),
    createdAt: Timestamp,
    expiresAt: Timestamp.nullable(),
  })
  .meta({ id: 'Integration' });
export type Integration = z.output<typeof Integration>;

export const integrations = defineOperations('gateway', {
  issueIntegration: {
    summary: "Issue NATS credentials that read the tenant's events, through a consumer made for them.",
    access: 'admin',
    http: { method: 'POST', path: '/integrations', status: 201 },
    input: z.strictObject({
      name: Name.describe('What it is for.'),
      events: EventPattern.default('*.*').describe('Such as `request.*`.'),
      from: z.enum(['now', 'earliest']).default('now').describe('The stream keeps 8 days of events.'),
      expiresIn: Duration.optional(),
    }),
    output: Integration.extend({
      url: z.string().describe('Of the NATS server.'),
      creds: z.string().describe('The text of a NATS creds file. Shown once.'),
    }),
    refusals: ['conflict', 'quota-exceeded'],
    secrets: ['creds'],
  },
  listIntegrations: {
    summary: 'List the NATS credentials that are neither revoked nor expired.',
    access: 'admin',
    http: { method: 'GET', path: '/integrations' },
    input: z.strictObject(paging),
    output: pageOf(
      Integration.extend({
        backlog: z
          .int()
          .nullable()
          .describe('Events not yet acknowledged. Null while NATS lacks the consumer.'),
      }),
    ),
  },
  revokeIntegration: {
    summary: 'Revoke NATS credentials. Their connections are cut, and their consumer is deleted.',
    access: 'admin',
    http: { method: 'DELETE', path: '/integrations/{id}', status: 204 },
    input: z.strictObject({ id: Id }),
    output: Nothing,
    refusals: ['not-found'],
  },
});

export const integrationEvents = defineEvents('integration', {
  issued: {
    summary: 'NATS credentials were issued.',
    data: z.object({ events: EventPattern, expiresAt: Timestamp.nullable() }),
  },
  revoked: { summary: 'NATS credentials were revoked.', data: z.object({}) },
});

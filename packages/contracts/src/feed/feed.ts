import { z } from 'zod';
import type { CloudEvent } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Id, paging, Wait } from '../core/values.ts';
import { leaseEvents } from '../lock-manager/events.ts';
import { requestEvents } from '../voting/events.ts';
import { EventPattern, selects } from './event-pattern.ts';

export const feedLimits = {
  patterns: 50,
  subscriptionBytes: 16 * 1024,
  /** On each gateway replica. */
  socketsPerPrincipal: 50,
  /** A client has this long to subscribe, and then to answer each ping. */
  patienceMs: 15_000,
} as const;

/** An execution's events are its request's and its lease's. */
export const feedEvents = [...Object.values(requestEvents), ...Object.values(leaseEvents)];

export const FeedCursor = z
  .string()
  .regex(/^\d{1,15}$/, 'is not one that the feed gave')
  .describe("A place in the tenant's log. `0` is its beginning.");

const FeedPattern = EventPattern.refine(
  (pattern) => feedEvents.some((event) => selects(pattern, event)),
  'matches no request or lease event',
);

export const FeedFilter = z.strictObject({
  cursor: FeedCursor.optional().describe('Where to go on from. By default, from now. `0` is the beginning.'),
  events: z.array(FeedPattern).min(1).max(feedLimits.patterns).optional().describe('Such as `request.*`.'),
  request: Id.optional().describe('Only the events of this request and of its executions.'),
});
export type FeedFilter = z.output<typeof FeedFilter>;

export const FeedItem = z.object({
  cursor: FeedCursor.describe('Goes on after this event.'),
  event: z.custom<CloudEvent>().meta({ type: 'object', description: 'A CloudEvent. See /asyncapi.json.' }),
});
export type FeedItem = z.output<typeof FeedItem>;

export const feed = defineOperations('gateway', {
  pollEvents: {
    summary: 'The request and lease events that the caller may see, in order. A WebSocket here pushes them.',
    access: 'principal',
    http: { method: 'GET', path: '/events' },
    input: FeedFilter.extend({
      limit: paging.limit,
      wait: Wait.optional().describe('Holds the answer until there is an event.'),
    }),
    output: z.object({
      items: z.array(FeedItem),
      nextCursor: FeedCursor.describe('It moves past the events that were left out, too.'),
      caughtUp: z.boolean().describe('False if the log goes on, even when this page is empty.'),
    }),
  },
});

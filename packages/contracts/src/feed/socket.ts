import { z } from 'zod';
import { Id } from '../core/values.ts';
import { Problem } from '../http/problem.ts';
import { FeedCursor, FeedFilter, FeedItem } from './feed.ts';

/** The one message that a client sends. A browser cannot set a handshake's headers, so two may come here. */
export const FeedSubscription = z.strictObject({
  type: z.literal('subscribe'),
  token: z
    .string()
    .regex(/^[!-~]+$/, 'must be a token')
    .optional()
    .describe('In place of `Authorization` or the cookie.'),
  tenant: Id.optional().describe('In place of `Countersign-Tenant`.'),
  ...FeedFilter.shape,
});
export type FeedSubscription = z.output<typeof FeedSubscription>;

export const FeedMessage = z.discriminatedUnion('type', [
  z.object({ type: z.literal('subscribed'), cursor: FeedCursor }).describe('The feed starts here.'),
  z.object({ type: z.literal('event'), ...FeedItem.shape }).describe('An event.'),
  z
    .object({ type: z.literal('heartbeat'), cursor: FeedCursor })
    .describe('The socket is alive, and all before this cursor has been sent.'),
  z
    .object({ type: z.literal('problem'), problem: Problem })
    .describe("Why the socket now closes, with the code 4000 plus the problem's status."),
]);
export type FeedMessage = z.output<typeof FeedMessage>;

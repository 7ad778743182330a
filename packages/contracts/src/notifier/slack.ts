import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { limits } from '../core/limits.ts';
import { defineOperations } from '../core/operation.ts';
import { Id, Nothing, pageOf, paging } from '../core/values.ts';
import { NameOrId } from '../policy/principals.ts';

const SlackUserId = z.string().regex(/^[UW][A-Z0-9]{2,30}$/, "must be a member's id, such as U024BE7LH");

export const SlackMember = z.object({ principal: Id, slackUser: z.string() }).meta({ id: 'SlackMember' });
export type SlackMember = z.output<typeof SlackMember>;

/** Each suggestion is one call to Slack, which allows about 50 a minute. */
const mostSuggestions = 20;

export const slackOperations = defineOperations('notifier', {
  mapSlackMembers: {
    summary: 'Say which Slack member each person is. That member can then vote as them.',
    access: 'admin',
    http: { method: 'POST', path: '/channels/slack/members' },
    input: z.strictObject({
      items: z
        .array(z.strictObject({ principal: NameOrId, slackUser: SlackUserId }))
        .min(1)
        .max(limits.itemsPerBatch),
    }),
    output: z.object({ items: z.array(SlackMember) }),
    governed: 'countersign.token.issue',
    refusals: ['not-found', 'conflict'],
  },
  listSlackMembers: {
    summary: 'The people who are mapped to Slack members.',
    access: 'auditor',
    http: { method: 'GET', path: '/channels/slack/members' },
    input: z.strictObject(paging),
    output: pageOf(SlackMember),
  },
  unmapSlackMember: {
    summary: "End a person's mapping at once. They or an admin may.",
    access: 'principal',
    http: { method: 'DELETE', path: '/channels/slack/members/{id}', status: 204 },
    input: z.strictObject({ id: Id }),
    output: Nothing,
    refusals: ['not-found'],
    logsRefusals: true,
  },
  suggestSlackMembers: {
    summary: 'Look up unmapped people in Slack by their e-mail addresses. It maps nobody.',
    access: 'admin',
    http: { method: 'GET', path: '/channels/slack/suggestions' },
    input: z.strictObject({ ...paging, limit: z.int().min(1).max(mostSuggestions).default(mostSuggestions) }),
    output: pageOf(SlackMember),
    refusals: ['not-found', 'rate-limited', 'conflict'],
  },
  receiveSlackInteraction: {
    summary: "A click or a submitted form from Slack, signed with the app's signing secret.",
    access: 'anyone',
    http: {
      method: 'POST',
      path: '/callbacks/slack/{tenant}',
      document: 'body',
      headers: { signature: 'x-slack-signature', timestamp: 'x-slack-request-timestamp' },
    },
    input: z.strictObject({
      tenant: Id,
      body: z.string(),
      signature: z.string().optional(),
      timestamp: z.string().optional(),
    }),
    output: z.object({
      response_action: z.enum(['clear', 'errors']).optional(),
      errors: z.record(z.string(), z.string()).optional(),
    }),
  },
});

export const slackMemberEvents = defineEvents('slack-member', {
  mapped: {
    summary: 'A person was mapped to a Slack member. The subject is the person.',
    data: z.object({}),
  },
  unmapped: { summary: "A person's mapping ended. The subject is the person.", data: z.object({}) },
});

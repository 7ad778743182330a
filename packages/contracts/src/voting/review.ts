import { z } from 'zod';
import { durationBetween } from '../core/duration.ts';
import { defineOperations } from '../core/operation.ts';
import { Digest, Id, Name, pageOf, paging } from '../core/values.ts';
import { CommentView, RequestView } from './request.ts';
import { Remark } from './requests.ts';
import { StageId } from './votes.ts';

const longestClaimMs = 24 * 3_600_000;
const refusals = ['not-found', 'invalid-state'] as const;

/** What happens around a vote: talking, claiming, escalating, and an admin's powers. */
export const reviewOperations = defineOperations('voting', {
  addComment: {
    summary: 'Comment on a request. No text in a comment is a vote.',
    access: 'principal',
    http: { method: 'POST', path: '/requests/{id}/comments', status: 201 },
    input: z.strictObject({ id: Id, text: Remark }),
    output: CommentView,
    refusals,
  },
  askQuestion: {
    summary: "Ask the requester a question. The approver's vote stays open.",
    access: 'principal',
    http: { method: 'POST', path: '/requests/{id}/questions', status: 201 },
    input: z.strictObject({ id: Id, text: Remark }),
    output: CommentView,
    refusals,
  },
  answerQuestion: {
    summary: "Answer an approver's question, as the requester.",
    access: 'principal',
    http: { method: 'POST', path: '/requests/{id}/questions/{question}/answer', status: 201 },
    input: z.strictObject({ id: Id, question: Id, text: Remark }),
    output: CommentView,
    refusals,
  },
  listComments: {
    summary: "A request's comments, questions and answers, oldest first.",
    access: 'principal',
    http: { method: 'GET', path: '/requests/{id}/comments' },
    input: z.strictObject({ id: Id, ...paging }),
    output: pageOf(CommentView),
    refusals: ['not-found'],
  },
  claimStage: {
    summary: "Show others that a stage is under review. A claim lapses, and takes away nobody's vote.",
    access: 'principal',
    http: { method: 'POST', path: '/requests/{id}/claim' },
    input: z.strictObject({
      id: Id,
      stage: StageId.optional(),
      ttl: durationBetween(1, longestClaimMs).default('30m'),
    }),
    output: RequestView,
    refusals: [...refusals, 'not-eligible', 'conflict'],
  },
  releaseClaim: {
    summary: 'Give up a claim. An admin may release the claim of another.',
    access: 'principal',
    http: { method: 'DELETE', path: '/requests/{id}/claim' },
    input: z.strictObject({ id: Id, stage: StageId.optional() }),
    output: RequestView,
    refusals,
  },
  escalateRequest: {
    summary: "Open a stage's next tier by hand, where it says `escalateEarly`.",
    access: 'principal',
    http: { method: 'POST', path: '/requests/{id}/escalate' },
    input: z.strictObject({
      id: Id,
      stage: StageId.optional(),
      fromTier: z
        .int()
        .min(0)
        .optional()
        .describe('Changes nothing if the stage has already left this tier.'),
      reason: Remark.optional(),
    }),
    output: RequestView,
    refusals,
    logsRefusals: true,
  },
  expireRequest: {
    summary: 'Expire a request at once, which denies it whatever its `onTimeout` says.',
    access: 'admin',
    http: { method: 'POST', path: '/requests/{id}/expire' },
    input: z.strictObject({ id: Id, reason: Remark.optional() }),
    output: RequestView,
    refusals,
  },
  overrideRequest: {
    summary: 'Ask to approve without the quorum. It takes two human admins who name the same ticket.',
    access: 'admin',
    http: { method: 'POST', path: '/requests/{id}/override' },
    input: z.strictObject({
      id: Id,
      ticket: Name.describe("The incident's ticket."),
      digest: Digest.optional().describe('Needed once the request has been edited.'),
      reason: Remark.optional(),
    }),
    output: RequestView,
    refusals: [...refusals, 'self-approval', 'stale-digest', 'conflict'],
  },
});

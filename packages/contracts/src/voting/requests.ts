import { z } from 'zod';
import { defineOperations } from '../core/operation.ts';
import { Id, Nothing, Wait } from '../core/values.ts';
import { Proposal } from '../model/content.ts';
import { RequestView } from './request.ts';

/** Free text that a person gives for what they do. */
export const Remark = z.string().max(20_000).regex(/\S/, 'must not be blank');

const { shape } = Proposal;

/** Fields to replace in a proposal. Null clears one. */
export const ProposalChanges = z.strictObject({
  action: shape.action.optional(),
  title: shape.title.optional(),
  description: shape.description.nullable(),
  reasoning: shape.reasoning.nullable(),
  impact: shape.impact.nullable(),
  preview: shape.preview.nullable(),
  payload: shape.payload.nullable(),
  resources: shape.resources.nullable(),
  risk: shape.risk.nullable(),
  riskFactors: shape.riskFactors.nullable(),
  attachments: shape.attachments.nullable(),
  parent: shape.parent.nullable(),
});
export type ProposalChanges = z.output<typeof ProposalChanges>;

const planning = [
  'no-matching-policy',
  'policy-error',
  'unsatisfiable',
  'not-found',
  'invalid-state',
] as const;
const ifMatch = z.string().max(500).optional().describe('The `ETag` last read, or the revision number.');

export const requestOperations = defineOperations('voting', {
  submitRequest: {
    summary: 'Ask for approval, or save a draft.',
    access: 'principal',
    http: { method: 'POST', path: '/requests', status: 201, etag: 'digest' },
    input: Proposal.extend({ draft: z.boolean().optional() }),
    output: RequestView,
    refusals: planning,
  },
  getRequest: {
    summary: 'Read a request. With `wait`, the answer is held while it is pending.',
    access: 'principal',
    http: { method: 'GET', path: '/requests/{id}', etag: 'digest' },
    input: z.strictObject({ id: Id, wait: Wait.optional() }),
    output: RequestView,
    refusals: ['not-found'],
  },
  editRequest: {
    summary:
      'Edit a draft or a pending request. That makes a new revision, for which no earlier vote counts.',
    access: 'principal',
    http: { method: 'PATCH', path: '/requests/{id}', headers: { ifMatch: 'if-match' }, etag: 'digest' },
    input: ProposalChanges.extend({ id: Id, ifMatch }),
    output: RequestView,
    refusals: [...planning, 'conflict', 'too-large'],
  },
  submitDraft: {
    summary: 'Submit a draft.',
    access: 'principal',
    http: { method: 'POST', path: '/requests/{id}/submit', headers: { ifMatch: 'if-match' }, etag: 'digest' },
    input: z.strictObject({ id: Id, ifMatch }),
    output: RequestView,
    refusals: [...planning, 'conflict'],
  },
  deleteDraft: {
    summary: 'Delete a draft.',
    access: 'principal',
    http: { method: 'DELETE', path: '/requests/{id}', status: 204 },
    input: z.strictObject({ id: Id }),
    output: Nothing,
    refusals: ['not-found', 'invalid-state'],
  },
  cancelRequest: {
    summary: 'Cancel a request that has not started, as its requester or an admin.',
    access: 'principal',
    http: { method: 'POST', path: '/requests/{id}/cancel' },
    input: z.strictObject({ id: Id, reason: Remark.optional() }),
    output: RequestView,
    refusals: ['not-found', 'invalid-state'],
    logsRefusals: true,
  },
  resubmitRequest: {
    summary: 'Ask again after a request came to nothing, as a new request that links to it.',
    access: 'principal',
    http: { method: 'POST', path: '/requests/{id}/resubmit', status: 201, etag: 'digest' },
    input: ProposalChanges.extend({ id: Id, draft: z.boolean().optional() }),
    output: RequestView,
    refusals: [...planning, 'too-large'],
  },
});

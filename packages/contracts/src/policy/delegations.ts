import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Digest, Id, Name, Nothing, pageOf, paging, Timestamp } from '../core/values.ts';
import { Delegation } from '../model/directory.ts';
import { NameOrId } from './principals.ts';

export const DelegationRecord = Delegation.extend({
  state: z.enum(['scheduled', 'active', 'ended', 'revoked']),
  createdAt: Timestamp,
  revokedAt: Timestamp.nullable(),
}).meta({ id: 'DelegationRecord' });
export type DelegationRecord = z.output<typeof DelegationRecord>;

export const delegationOperations = defineOperations('policy', {
  createDelegation: {
    summary: "Let another person fill the caller's seats, for a time and within a scope.",
    access: 'principal',
    http: { method: 'POST', path: '/delegations', status: 201 },
    input: z.strictObject({
      to: NameOrId,
      from: Timestamp.optional().describe('Now by default.'),
      until: Timestamp,
      actions: z
        .union([Name, z.array(Name).min(1).max(100)], { error: 'must be a glob, or a list of 1 to 100' })
        .optional(),
      when: z.string().optional().describe('CEL over payload, requester, resources, risk and now.'),
      follow: z.boolean().default(false).describe('Approve when `to` does, and hand over no vote.'),
    }),
    output: DelegationRecord,
    refusals: ['conflict'],
    logsRefusals: true,
  },
  listDelegations: {
    summary: 'List the delegations that the caller gave or was given. Admins and auditors see all.',
    access: 'principal',
    http: { method: 'GET', path: '/delegations' },
    input: z.strictObject({
      delegator: NameOrId.optional(),
      to: NameOrId.optional(),
      state: DelegationRecord.shape.state.optional(),
      ...paging,
    }),
    output: pageOf(DelegationRecord),
  },
  revokeDelegation: {
    summary: 'End a delegation now. Its delegator or an admin may.',
    access: 'principal',
    http: { method: 'DELETE', path: '/delegations/{id}', status: 204 },
    input: z.strictObject({ id: Id }),
    output: Nothing,
    refusals: ['not-found'],
    logsRefusals: true,
  },
});

const parties = z.object({
  delegator: Id,
  to: Id,
  follow: z.boolean(),
  directoryVersion: z.int().describe('The first version of the directory that holds this change.'),
});

export const delegationEvents = defineEvents('delegation', {
  created: {
    summary: 'A person delegated.',
    data: parties.extend({
      from: Timestamp,
      until: Timestamp,
      scopeDigest: Digest.describe('Of the RFC 8785 form of `{ actions, when }`.'),
    }),
  },
  revoked: { summary: 'A delegation was revoked.', data: parties },
});

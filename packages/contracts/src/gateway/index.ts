import { z } from 'zod';
import { DeadLetter } from '../core/dead-letters.ts';
import { Duration } from '../core/duration.ts';
import { defineEvents } from '../core/event.ts';
import { defineOperations, serviceNames } from '../core/operation.ts';
import { Id, Name, Nothing, pageOf, paging, Timestamp } from '../core/values.ts';
import { Tenant } from '../model/directory.ts';

const ApiToken = z.object({ id: Id, principalId: Id, createdAt: Timestamp, expiresAt: Timestamp.nullable() });

export const gateway = defineOperations('gateway', {
  createTenant: {
    summary: 'Create a tenant, and get a token for its first admin.',
    access: 'system',
    http: { method: 'POST', path: '/admin/tenants', status: 201 },
    input: z.strictObject({ name: Name }),
    output: Tenant.extend({ adminId: Id, adminToken: z.string().describe('Shown once.') }),
    secrets: ['adminToken'],
  },
  issueToken: {
    summary: 'Issue a bearer token for a principal. Only its hash is kept.',
    access: 'admin',
    http: { method: 'POST', path: '/principals/{id}/tokens', status: 201 },
    input: z.strictObject({ id: Id, expiresIn: Duration.optional() }),
    output: ApiToken.extend({ token: z.string().describe('Shown once.') }),
    refusals: ['not-found'],
    secrets: ['token'],
  },
  listTokens: {
    summary: "List a principal's tokens that have not been revoked.",
    access: 'admin',
    http: { method: 'GET', path: '/principals/{id}/tokens' },
    input: z.strictObject({ id: Id, ...paging }),
    output: pageOf(ApiToken),
    refusals: ['not-found'],
  },
  revokeToken: {
    summary: 'Revoke a token. It stops working on every replica within a second.',
    access: 'admin',
    http: { method: 'DELETE', path: '/tokens/{id}', status: 204 },
    input: z.strictObject({ id: Id }),
    output: Nothing,
    refusals: ['not-found'],
  },
  listDeadLetters: {
    summary: 'List the events that a consumer kept failing on, in every service, oldest first.',
    access: 'admin',
    http: { method: 'GET', path: '/admin/dead-letters' },
    input: z.strictObject(paging),
    output: pageOf(DeadLetter.extend({ service: z.enum(serviceNames) })),
  },
  replayDeadLetter: {
    summary: 'Hand a dead letter to its consumer again. It leaves the list if that succeeds.',
    access: 'admin',
    http: { method: 'POST', path: '/admin/dead-letters/{service}/{id}/replay', status: 204 },
    input: z.strictObject({ service: z.enum(serviceNames), id: Id }),
    output: Nothing,
    refusals: ['not-found', 'conflict'],
  },
  discardDeadLetter: {
    summary: 'Give up on a dead letter.',
    access: 'admin',
    http: { method: 'DELETE', path: '/admin/dead-letters/{service}/{id}', status: 204 },
    input: z.strictObject({ service: z.enum(serviceNames), id: Id }),
    output: Nothing,
    refusals: ['not-found'],
  },
});

export const credentialEvents = defineEvents('credential', {
  issued: {
    summary: 'A token was issued.',
    data: z.object({ principalId: Id, expiresAt: Timestamp.nullable() }),
  },
  revoked: { summary: 'A token was revoked.', data: z.object({ principalId: Id }) },
});

import { z } from 'zod';
import { Duration } from '../core/duration.ts';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Id, Name, Nothing, pageOf, paging, Timestamp } from '../core/values.ts';
import { NameOrId } from '../policy/principals.ts';

/** Each includes those before it. A scope never adds to what the principal may do. */
export const TokenScope = z.enum(['read', 'write', 'admin']);
export type TokenScope = z.output<typeof TokenScope>;

export const ApiToken = z
  .object({
    id: Id,
    principalId: Id,
    name: z.string().nullable(),
    scopes: z.array(TokenScope).nullable().describe('Null is all that the principal may do.'),
    createdAt: Timestamp,
    expiresAt: Timestamp.nullable(),
    lastUsedAt: Timestamp.nullable().describe('To within a minute.'),
  })
  .meta({ id: 'ApiToken' });
export type ApiToken = z.output<typeof ApiToken>;

export const Recipient = NameOrId.optional().describe(
  'Who collects the secret if the call has to be approved. By default, the caller.',
);

const terms = {
  name: Name.optional().describe('What it is for.'),
  scopes: z.array(TokenScope).min(1).max(3).optional(),
  expiresIn: Duration.optional(),
};

const IssuedToken = ApiToken.extend({ token: z.string().describe('Shown once.') });

export const tokenOperations = defineOperations('gateway', {
  issueToken: {
    summary: 'Issue a bearer token for a principal. Only its hash is kept.',
    access: 'admin',
    http: { method: 'POST', path: '/principals/{id}/tokens', status: 201 },
    input: z.strictObject({ id: Id, ...terms, recipient: Recipient }),
    output: IssuedToken,
    refusals: ['not-found', 'conflict'],
    secrets: ['token'],
    governed: 'countersign.token.issue',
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
  issueMyToken: {
    summary: 'Issue a token for the caller. It takes a login, so that no token can outlive its revocation.',
    access: 'principal',
    http: { method: 'POST', path: '/me/tokens', status: 201 },
    input: z.strictObject(terms),
    output: IssuedToken,
    refusals: ['not-found', 'conflict'],
    secrets: ['token'],
    governed: 'countersign.token.issue',
    logsRefusals: true,
  },
  listMyTokens: {
    summary: "List the caller's tokens that have not been revoked, whoever issued them.",
    access: 'principal',
    http: { method: 'GET', path: '/me/tokens' },
    input: z.strictObject(paging),
    output: pageOf(ApiToken),
    refusals: ['not-found'],
  },
  revokeMyToken: {
    summary: "Revoke one of the caller's tokens.",
    access: 'principal',
    http: { method: 'DELETE', path: '/me/tokens/{id}', status: 204 },
    input: z.strictObject({ id: Id }),
    output: Nothing,
    refusals: ['not-found'],
  },
});

export const credentialEvents = defineEvents('credential', {
  issued: {
    summary: 'A token was issued.',
    data: z.object({
      principalId: Id,
      scopes: z.array(TokenScope).nullable(),
      expiresAt: Timestamp.nullable(),
    }),
  },
  revoked: { summary: 'A token was revoked.', data: z.object({ principalId: Id }) },
});

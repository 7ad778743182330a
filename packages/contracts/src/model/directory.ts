import { z } from 'zod';
import { Base64, Id, JsonObject, Name, Timestamp } from '../core/values.ts';

export const PrincipalKind = z.enum(['human', 'agent', 'service']);
export type PrincipalKind = z.output<typeof PrincipalKind>;

export const Principal = z
  .object({
    id: Id,
    name: Name,
    kind: PrincipalKind,
    active: z.boolean(),
    roles: z.array(z.string()).describe('In folded case, so that `Finance` and `finance` are one role.'),
    attributes: JsonObject,
    manager: Id.nullable(),
    email: z.string().nullable(),
    displayName: z.string().nullable(),
    maxExecutions: z.int().nullable().describe('How many executions it may run at once. Null is no limit.'),
  })
  .meta({ id: 'Principal' });
export type Principal = z.output<typeof Principal>;

export const KeyAlgorithm = z.enum(['Ed25519']);
export type KeyAlgorithm = z.output<typeof KeyAlgorithm>;

export const SigningKey = z.object({ id: Id, algorithm: KeyAlgorithm, publicKey: Base64.describe('SPKI.') });
export type SigningKey = z.output<typeof SigningKey>;

export const Delegation = z
  .object({
    id: Id,
    delegator: Id,
    to: Id,
    from: Timestamp,
    until: Timestamp,
    actions: z.array(z.string()).nullable().describe('Globs. Null covers every action.'),
    when: z.string().nullable().describe('CEL over the request.'),
    follow: z.boolean().describe('The delegator approves when `to` does, and hands over no vote.'),
  })
  .meta({ id: 'Delegation' });
export type Delegation = z.output<typeof Delegation>;

/** A principal as the other services see them. */
export const DirectoryEntry = Principal.extend({
  keys: z.array(SigningKey),
  /** Those that this person has given and not revoked. */
  delegations: z.array(Delegation),
  /** The key that seals this person's free text, wrapped by the master key. */
  dataKey: Base64,
});
export type DirectoryEntry = z.output<typeof DirectoryEntry>;

export const RateLimits = z.strictObject({
  human: z.int().min(1).describe('Calls a minute for each human.'),
  other: z.int().min(1).describe('Calls a minute for each agent or service.'),
});
export type RateLimits = z.output<typeof RateLimits>;

export const defaultRateLimits: RateLimits = { human: 100, other: 6000 };

export const Tenant = z.object({ id: Id, name: Name, rateLimits: RateLimits }).meta({ id: 'Tenant' });
export type Tenant = z.output<typeof Tenant>;

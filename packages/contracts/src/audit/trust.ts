import { z } from 'zod';
import { defineOperations } from '../core/operation.ts';
import { Base64, Id, JsonObject, Nothing, Timestamp } from '../core/values.ts';
import { VersionRef } from '../model/content.ts';
import { Principal, SigningKey } from '../model/directory.ts';
import { DefinitionKind } from '../policy/definitions.ts';

/** One version of a policy, rule set, chain or risk rule, with the document that its checksum is of. */
export const VersionedDocument = z.strictObject({
  kind: DefinitionKind,
  ...VersionRef.shape,
  document: JsonObject,
});
export type VersionedDocument = z.output<typeof VersionedDocument>;

/** All that a policy can read of a principal, and the keys that they sign with. */
export const PinnedPerson = z.strictObject({
  ...Principal.pick({
    id: true,
    name: true,
    kind: true,
    active: true,
    roles: true,
    attributes: true,
    manager: true,
    email: true,
    displayName: true,
  }).shape,
  keys: z.array(z.strictObject(SigningKey.pick({ algorithm: true, publicKey: true }).shape)),
});
export type PinnedPerson = z.output<typeof PinnedPerson>;

export const Pins = z.strictObject({
  at: Timestamp,
  people: z.array(PinnedPerson).describe('Every principal, with the keys that are not revoked.'),
  definitions: z.array(VersionedDocument).describe('Every active one.'),
});
export type Pins = z.output<typeof Pins>;

/** All that a verifier believes. It is only as good as the place where it is kept. */
export const TrustFile = z
  .strictObject({
    type: z.literal('countersign.trust.v1'),
    tenant: Id,
    logKey: z.string().describe("A C2SP verifier key. Its name is the origin of the tenant's checkpoints."),
    retiredLogKeys: z.array(
      z.strictObject({
        key: z.string(),
        size: z.int().min(0).describe('It vouches for checkpoints of at most this many leaves.'),
        retiredAt: Timestamp,
      }),
    ),
    attestationKey: Base64.describe('SPKI of the Ed25519 key with which the server attests unsigned votes.'),
    retiredAttestationKeys: z.array(Base64),
    passkeyOrigin: z
      .url({ protocol: /^https?$/, error: 'must be an http or https origin' })
      .describe('The site on which passkeys sign. Its host is their relying party.'),
    pinned: Pins.optional().describe('Without these, a receipt is `logged` at most.'),
  })
  .meta({ id: 'TrustFile' });
export type TrustFile = z.output<typeof TrustFile>;

export const auditTrust = defineOperations('audit', {
  getTrustFile: {
    summary: "The public keys that the tenant's receipts and checkpoints are checked against.",
    access: 'principal',
    http: { method: 'GET', path: '/audit/trust' },
    input: Nothing,
    output: TrustFile,
  },
  getPinnedTrustFile: {
    summary: 'The trust file with the people, keys and definitions in force, which `signed` rests on.',
    access: 'auditor',
    http: { method: 'GET', path: '/audit/trust/pinned' },
    input: Nothing,
    output: TrustFile,
  },
});

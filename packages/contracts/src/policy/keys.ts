import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Base64, Digest, Id, JsonObject, Name, Nothing, pageOf, paging, Timestamp } from '../core/values.ts';
import { KeyAlgorithm, SigningKey } from '../model/directory.ts';

export const EnrolledKey = SigningKey.extend({
  principalId: Id,
  fingerprint: Digest.describe('The SHA-256 of the SPKI bytes.'),
  label: Name.nullable(),
  createdAt: Timestamp,
  revokedAt: Timestamp.nullable(),
}).meta({ id: 'EnrolledKey' });
export type EnrolledKey = z.output<typeof EnrolledKey>;

const label = Name.optional().describe('Tells its owner which key this is, such as "work laptop".');

/** WebAuthn allows 1,023 bytes. */
const CredentialId = z.base64url({ error: 'must be base64url' }).min(1).max(1364);

/** What `toJSON()` gives for a new `PublicKeyCredential`. Browsers add fields to it, which are dropped. */
export const PasskeyCredential = z.object({
  id: CredentialId,
  rawId: CredentialId,
  type: z.literal('public-key'),
  response: z.object({
    clientDataJSON: z.base64url().max(4000),
    attestationObject: z.base64url().max(20_000),
  }),
});
export type PasskeyCredential = z.output<typeof PasskeyCredential>;

export const keyOperations = defineOperations('policy', {
  enrolKey: {
    summary: 'Enrol a public key that the caller will sign votes with. One key belongs to one person.',
    access: 'principal',
    http: { method: 'POST', path: '/me/keys', status: 201 },
    input: z.strictObject({
      algorithm: KeyAlgorithm,
      publicKey: Base64.max(10_000).describe('SPKI.'),
      credentialId: CredentialId.optional().describe('Of a passkey.'),
      label,
    }),
    output: EnrolledKey,
    refusals: ['conflict'],
    logsRefusals: true,
    governed: 'countersign.key.enrol',
  },
  getPasskeyOptions: {
    summary: 'Begin to register a passkey. The challenge in the answer is good for five minutes.',
    access: 'principal',
    http: { method: 'GET', path: '/me/passkeys/options' },
    input: Nothing,
    output: z.object({
      options: JsonObject.describe('For `PublicKeyCredential.parseCreationOptionsFromJSON`.'),
    }),
  },
  enrolPasskey: {
    summary: 'Enrol the passkey that a browser made from those options.',
    access: 'principal',
    http: { method: 'POST', path: '/me/passkeys', status: 201 },
    input: z.strictObject({ credential: PasskeyCredential, label }),
    output: EnrolledKey,
    refusals: ['conflict'],
    logsRefusals: true,
    governed: 'countersign.key.enrol',
  },
  revokeKey: {
    summary: 'Revoke a key for good. Its owner or an admin may. Receipts from before still verify.',
    access: 'principal',
    http: { method: 'DELETE', path: '/keys/{id}', status: 204 },
    input: z.strictObject({ id: Id }),
    output: Nothing,
    refusals: ['not-found'],
    logsRefusals: true,
  },
  listMyKeys: {
    summary: "List the caller's public keys, revoked ones included.",
    access: 'principal',
    http: { method: 'GET', path: '/me/keys' },
    input: z.strictObject(paging),
    output: pageOf(EnrolledKey),
  },
  listKeys: {
    summary: "List a principal's public keys, revoked ones included.",
    access: 'auditor',
    http: { method: 'GET', path: '/principals/{id}/keys' },
    input: z.strictObject({ id: Id, ...paging }),
    output: pageOf(EnrolledKey),
    refusals: ['not-found'],
  },
});

export const keyEvents = defineEvents('key', {
  enrolled: {
    summary: 'A person enrolled a signing key.',
    data: z.object({ principalId: Id, algorithm: KeyAlgorithm, fingerprint: Digest }),
  },
  revoked: {
    summary: 'A signing key was revoked. Its approvals of undecided requests stop counting.',
    data: z.object({
      principalId: Id,
      algorithm: KeyAlgorithm,
      fingerprint: Digest,
      directoryVersion: z.int().describe('The first version of the directory that lacks the key.'),
    }),
  },
});

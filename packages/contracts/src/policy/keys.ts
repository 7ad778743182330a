import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Base64, Digest, Id, pageOf, paging, Timestamp } from '../core/values.ts';
import { KeyAlgorithm, SigningKey } from '../model/directory.ts';

export const EnrolledKey = SigningKey.extend({
  principalId: Id,
  fingerprint: Digest.describe('The SHA-256 of the SPKI bytes.'),
  createdAt: Timestamp,
}).meta({ id: 'EnrolledKey' });
export type EnrolledKey = z.output<typeof EnrolledKey>;

export const keyOperations = defineOperations('policy', {
  enrolKey: {
    summary: 'Enrol a public key that the caller will sign votes with. One key belongs to one person.',
    access: 'principal',
    http: { method: 'POST', path: '/me/keys', status: 201 },
    input: z.strictObject({ algorithm: KeyAlgorithm, publicKey: Base64.max(10_000).describe('SPKI.') }),
    output: EnrolledKey,
    refusals: ['conflict'],
    logsRefusals: true,
  },
  listMyKeys: {
    summary: "List the caller's public keys.",
    access: 'principal',
    http: { method: 'GET', path: '/me/keys' },
    input: z.strictObject(paging),
    output: pageOf(EnrolledKey),
  },
  listKeys: {
    summary: "List a principal's public keys.",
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

import { z } from 'zod';
import { defineEvents } from '../core/event.ts';
import { defineOperations } from '../core/operation.ts';
import { Base64, Nothing } from '../core/values.ts';

const Rotation = z.object({
  attestationKey: Base64.describe('SPKI of the new Ed25519 key.'),
  retiredKey: Base64,
});

export const attestationKeyEvents = defineEvents('attestation-key', {
  rotated: {
    summary: 'The key that attests unsigned votes was replaced. The subject is the tenant.',
    data: Rotation,
  },
});

export const attestationOperations = defineOperations('voting', {
  rotateAttestationKey: {
    summary:
      'Replace the key that attests unsigned votes, and destroy the old one. Its receipts still verify.',
    access: 'admin',
    http: { method: 'POST', path: '/admin/attestation-key/rotate' },
    input: Nothing,
    output: Rotation,
  },
  listAttestationKeys: {
    summary: 'The public half of every key that has attested votes for the tenant, as a trust file has them.',
    access: 'service',
    input: Nothing,
    output: z.object({
      attestationKey: Base64,
      retiredAttestationKeys: z.array(Base64).describe('Oldest first.'),
    }),
  },
});

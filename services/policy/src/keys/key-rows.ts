import type { EnrolledKey, SigningKey } from '@countersign/contracts';
import type { Sealer } from '@countersign/runtime';
import type { signingKeys } from '../schema.ts';

export type KeyRow = typeof signingKeys.$inferSelect;

export function toSigningKey({
  id,
  algorithm,
  publicKey,
  passkeyAlgorithm,
  credentialId,
}: KeyRow): SigningKey {
  const key = { id, algorithm, publicKey: publicKey.toString('base64') };
  return passkeyAlgorithm ? { ...key, passkey: { credentialId, algorithm: passkeyAlgorithm } } : key;
}

export function toEnrolledKey(sealer: Sealer, owner: { dataKey: string | null }, row: KeyRow): EnrolledKey {
  return {
    ...toSigningKey(row),
    principalId: row.principalId,
    fingerprint: row.fingerprint,
    label: row.label && sealer.openFor(row.tenantId, owner, row.label),
    createdAt: row.createdAt.toISOString(),
    revokedAt: row.revokedAt?.toISOString() ?? null,
  };
}

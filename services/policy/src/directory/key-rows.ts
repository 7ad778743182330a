import type { EnrolledKey } from '@countersign/contracts';
import type { signingKeys } from '../schema.ts';

export function toEnrolledKey(row: typeof signingKeys.$inferSelect): EnrolledKey {
  const { id, principalId, algorithm, fingerprint } = row;
  const publicKey = row.publicKey.toString('base64');
  return { id, principalId, algorithm, publicKey, fingerprint, createdAt: row.createdAt.toISOString() };
}

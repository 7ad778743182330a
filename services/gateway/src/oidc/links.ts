import type { Transaction } from '@countersign/runtime';
import { eq } from 'drizzle-orm';
import { heldBy, isOidcLogin, type Revoke } from '../credentials/credential-store.ts';
import { oidcLinks } from '../schema.ts';
import type { Link } from './subjects.ts';

/** Removes one principal's link, or all of them, and ends the logins that came through. */
export async function dropLinks(tx: Transaction, revoke: Revoke, principalId?: string): Promise<Link[]> {
  await revoke(isOidcLogin, ...(principalId ? [heldBy(principalId)] : []));
  const isDropped = principalId ? eq(oidcLinks.principalId, principalId) : undefined;
  return tx.db.delete(oidcLinks).where(isDropped).returning();
}

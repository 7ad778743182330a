import { type ApiToken, credentialEvents, durationMs, fact, type TokenScope } from '@countersign/contracts';
import { newId, type Transaction } from '@countersign/runtime';
import type { Credential } from '../credentials/credential-store.ts';
import { hashOf, mintSecret } from '../credentials/secret.ts';
import { credentials } from '../schema.ts';

interface Terms {
  sealedName?: string;
  scopes?: TokenScope[];
  expiresIn?: string;
}

export async function storeToken(
  tx: Transaction,
  principalId: string,
  { sealedName, scopes, expiresIn }: Terms = {},
): Promise<ApiToken & { token: string }> {
  const token = mintSecret('token', tx.tenantId);
  const row: Credential = {
    tenantId: tx.tenantId,
    id: newId(),
    principalId,
    kind: 'token',
    hash: hashOf(token),
    label: sealedName ?? null,
    scopes: scopes ?? null,
    createdAt: tx.now,
    expiresAt: expiresIn ? new Date(tx.now.getTime() + durationMs(expiresIn)) : null,
    lastUsedAt: null,
    forgetAt: null,
  };
  await tx.db.insert(credentials).values(row);

  const view = tokenView({ ...row, label: null });
  tx.emit(
    fact(credentialEvents.issued, row.id, { principalId, scopes: view.scopes, expiresAt: view.expiresAt }),
  );
  return { ...view, token };
}

/** Takes a row whose label has been opened. */
export function tokenView(row: Credential): ApiToken {
  return {
    id: row.id,
    principalId: row.principalId,
    name: row.label,
    scopes: row.scopes,
    createdAt: row.createdAt.toISOString(),
    expiresAt: row.expiresAt?.toISOString() ?? null,
    lastUsedAt: row.lastUsedAt?.toISOString() ?? null,
  };
}

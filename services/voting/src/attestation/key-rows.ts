import { createPrivateKey, generateKeyPairSync, type KeyObject } from 'node:crypto';
import type { Sealer, Transaction } from '@countersign/runtime';
import { and, eq, lt } from 'drizzle-orm';
import { attestationKeys } from './schema.ts';

export type KeyRow = typeof attestationKeys.$inferSelect;

/** Oldest first. */
export function readKeys(tx: Transaction): Promise<KeyRow[]> {
  return tx.db
    .select()
    .from(attestationKeys)
    .where(eq(attestationKeys.tenantId, tx.tenantId))
    .orderBy(attestationKeys.generation);
}

/** The key in use, which nobody else can replace until the transaction ends. A tenant's first is made here. */
export async function lockCurrentKey(tx: Transaction, sealer: Sealer): Promise<KeyRow> {
  await tx.query(`select pg_advisory_xact_lock(hashtextextended('attestation ' || $1, 0))`, [tx.tenantId]);
  return (await readKeys(tx)).at(-1) ?? addKey(tx, sealer, 1);
}

/** Makes a key, and destroys the private half of each before it. */
export async function addKey(tx: Transaction, sealer: Sealer, generation: number): Promise<KeyRow> {
  const { tenantId } = tx;
  const pair = generateKeyPairSync('ed25519');
  const row = {
    tenantId,
    generation,
    publicKey: pair.publicKey.export({ format: 'der', type: 'spki' }).toString('base64'),
    sealed: sealer.seal(pair.privateKey.export({ format: 'der', type: 'pkcs8' }), purposeOf(tenantId)),
    createdAt: tx.now,
  };
  await tx.db.insert(attestationKeys).values(row);
  await tx.db
    .update(attestationKeys)
    .set({ sealed: null })
    .where(and(eq(attestationKeys.tenantId, tenantId), lt(attestationKeys.generation, generation)));
  return row;
}

export function privateKeyOf({ tenantId, generation, sealed }: KeyRow, sealer: Sealer): KeyObject {
  if (!sealed) throw new Error(`Attestation key ${generation} of ${tenantId} has been destroyed`);
  return createPrivateKey({ key: sealer.open(sealed, purposeOf(tenantId)), format: 'der', type: 'pkcs8' });
}

function purposeOf(tenantId: string): string {
  return `attestation key ${tenantId}`;
}

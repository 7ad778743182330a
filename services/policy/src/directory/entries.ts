import type { DirectoryEntry } from '@countersign/contracts';
import type { Sealer, Transaction } from '@countersign/runtime';
import { and, gt, isNull, sql } from 'drizzle-orm';
import { isLive, toDelegation } from '../delegations/delegation-rows.ts';
import { toSigningKey } from '../keys/key-rows.ts';
import { delegations, principals, signingKeys } from '../schema.ts';
import { toPrincipal } from './principal-rows.ts';

/** Each principal who changed after a version of the directory, with their live keys and delegations. */
export async function entriesSince(
  tx: Transaction,
  sealer: Sealer,
  version: number,
): Promise<DirectoryEntry[]> {
  const rows = await tx.db
    .select()
    .from(principals)
    .where(gt(principals.changedIn, version))
    .orderBy(principals.id);
  const ids = sql`any(${sql.param(rows.map(({ id }) => id))}::uuid[])`;
  const [keys, given] = await Promise.all([
    tx.db
      .select()
      .from(signingKeys)
      .where(and(sql`${signingKeys.principalId} = ${ids}`, isNull(signingKeys.revokedAt)))
      .orderBy(signingKeys.id),
    tx.db
      .select()
      .from(delegations)
      .where(and(sql`${delegations.delegator} = ${ids}`, isLive(tx.now)))
      .orderBy(delegations.id),
  ]);
  const keysOf = Map.groupBy(keys, ({ principalId }) => principalId);
  const givenBy = Map.groupBy(given, ({ delegator }) => delegator);
  return rows.map((row) => ({
    ...toPrincipal(sealer, row),
    dataKey: row.dataKey,
    keys: (keysOf.get(row.id) ?? []).map(toSigningKey),
    delegations: (givenBy.get(row.id) ?? []).map(toDelegation),
  }));
}

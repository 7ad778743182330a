import { type Answer, type DirectoryEntry, policy, refuse } from '@countersign/contracts';
import { Answers, type Call, Database, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, gt, inArray } from 'drizzle-orm';
import { isLive, toDelegation } from '../delegations/delegation-rows.ts';
import { delegations, principals, signingKeys, tenants } from '../schema.ts';
import { principalColumns } from './principal-rows.ts';
import { toTenant } from './tenant-rows.ts';

@Controller()
export class SyncDirectory {
  constructor(private readonly database: Database) {}

  /** One snapshot gives both the version and the changes, so no change falls between two syncs. */
  @Answers(policy.syncDirectory)
  handle(call: Call<typeof policy.syncDirectory>): Promise<Answer<typeof policy.syncDirectory>> {
    const { since } = call.input;
    return this.database.read(call, async (tx) => {
      const [tenant] = await tx.db.select().from(tenants).where(eq(tenants.tenantId, tx.tenantId));
      if (!tenant) return refuse('not-found', 'There is no such tenant.');
      const version = tenant.directoryVersion;
      return {
        version,
        tenant: toTenant(tenant),
        changed: version > since ? await changedSince(tx, since) : [],
      };
    });
  }
}

async function changedSince(tx: Transaction, since: number): Promise<DirectoryEntry[]> {
  const isChanged = gt(principals.changedIn, since);
  const changedIds = tx.db.select({ id: principals.id }).from(principals).where(isChanged);
  const [people, keys, given] = await Promise.all([
    tx.db
      .select({ ...principalColumns, dataKey: principals.dataKey })
      .from(principals)
      .where(isChanged)
      .orderBy(principals.id),
    tx.db
      .select()
      .from(signingKeys)
      .where(inArray(signingKeys.principalId, changedIds))
      .orderBy(signingKeys.id),
    tx.db
      .select()
      .from(delegations)
      .where(and(inArray(delegations.delegator, changedIds), isLive(tx.now)))
      .orderBy(delegations.id),
  ]);
  const keysOf = Map.groupBy(keys, ({ principalId }) => principalId);
  const givenBy = Map.groupBy(given, ({ delegator }) => delegator);
  return people.map((person) => ({
    ...person,
    keys: (keysOf.get(person.id) ?? []).map(({ id, algorithm, publicKey }) => ({
      id,
      algorithm,
      publicKey: publicKey.toString('base64'),
    })),
    delegations: (givenBy.get(person.id) ?? []).map(toDelegation),
  }));
}

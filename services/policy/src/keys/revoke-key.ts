import { type Answer, fact, keyEvents, may, policy, refuse } from '@countersign/contracts';
import { Answers, type Call, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, isNull, type SQL } from 'drizzle-orm';
import { markChanged, Rosters } from '../directory/rosters.ts';
import { signingKeys } from '../schema.ts';

@Controller()
export class RevokeKey {
  constructor(private readonly rosters: Rosters) {}

  @Answers(policy.revokeKey)
  handle(call: Call<typeof policy.revokeKey>): Promise<Answer<typeof policy.revokeKey>> {
    const { caller, input } = call;
    return this.rosters.change(call, async ({ tx, version }) => {
      const thatKey = eq(signingKeys.id, input.id);
      const [key] = await tx.db.select({ owner: signingKeys.principalId }).from(signingKeys).where(thatKey);
      const isOwn = key?.owner === caller.id;
      if (!key || !(isOwn || may(caller, 'auditor'))) return refuse('not-found', 'There is no such key.');
      if (!isOwn && !may(caller, 'admin'))
        return refuse('forbidden', 'Only its owner or an admin revokes a key.');
      await revokeKeys(tx, thatKey, version);
      return {};
    });
  }
}

/** Those that are revoked already are left as they are. */
export async function revokeKeys(tx: Transaction, which: SQL, directoryVersion: number): Promise<void> {
  const revoked = await tx.db
    .update(signingKeys)
    .set({ revokedAt: tx.now })
    .where(and(which, isNull(signingKeys.revokedAt)))
    .returning();
  for (const { id, principalId, algorithm, fingerprint } of revoked) {
    await markChanged(tx, principalId, directoryVersion);
    tx.emit(fact(keyEvents.revoked, id, { principalId, algorithm, fingerprint, directoryVersion }));
  }
}

import { type Answer, delegationEvents, fact, may, policy, refuse } from '@countersign/contracts';
import { Answers, type Call, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, type SQL } from 'drizzle-orm';
import { markChanged, Rosters } from '../directory/rosters.ts';
import { delegations } from '../schema.ts';
import { isLive } from './delegation-rows.ts';

@Controller()
export class RevokeDelegation {
  constructor(private readonly rosters: Rosters) {}

  @Answers(policy.revokeDelegation)
  handle(call: Call<typeof policy.revokeDelegation>): Promise<Answer<typeof policy.revokeDelegation>> {
    const { caller, input } = call;
    return this.rosters.change(call, async ({ tx, version }) => {
      const [row] = await tx.db.select().from(delegations).where(eq(delegations.id, input.id));
      if (!row || !([row.delegator, row.to].includes(caller.id) || may(caller, 'auditor'))) {
        return refuse('not-found', 'There is no such delegation.');
      }
      if (row.delegator !== caller.id && !may(caller, 'admin')) {
        return refuse('forbidden', 'Only its delegator or an admin revokes a delegation.');
      }
      await revokeDelegations(tx, eq(delegations.id, row.id), version);
      return {};
    });
  }
}

/** Those that have already ended are left as they are. */
export async function revokeDelegations(
  tx: Transaction,
  which: SQL | undefined,
  directoryVersion: number,
): Promise<void> {
  const revoked = await tx.db
    .update(delegations)
    .set({ revokedAt: tx.now })
    .where(and(which, isLive(tx.now)))
    .returning();
  for (const { id, delegator, to, follow } of revoked) {
    await markChanged(tx, delegator, directoryVersion);
    tx.emit(fact(delegationEvents.revoked, id, { delegator, to, follow, directoryVersion }));
  }
}

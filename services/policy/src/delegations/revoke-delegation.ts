import { type Answer, delegationEvents, fact, may, policy, refuse } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { DirectoryChanges, markChanged } from '../directory/directory-changes.ts';
import { delegations } from '../schema.ts';

@Controller()
export class RevokeDelegation {
  constructor(private readonly changes: DirectoryChanges) {}

  @Answers(policy.revokeDelegation)
  handle(call: Call<typeof policy.revokeDelegation>): Promise<Answer<typeof policy.revokeDelegation>> {
    const { caller, input } = call;
    return this.changes.commit(call, async (tx, directoryVersion) => {
      const [row] = await tx.db.select().from(delegations).where(eq(delegations.id, input.id));
      if (!row || !([row.delegator, row.to].includes(caller.id) || may(caller, 'auditor'))) {
        return refuse('not-found', 'There is no such delegation.');
      }
      const { id, delegator, to, follow } = row;
      if (delegator !== caller.id && !may(caller, 'admin')) {
        return refuse('forbidden', 'Only its delegator or an admin revokes a delegation.');
      }
      if (row.revokedAt || row.until <= tx.now) return {};

      await tx.db.update(delegations).set({ revokedAt: tx.now }).where(eq(delegations.id, id));
      await markChanged(tx, delegator, directoryVersion);
      tx.emit(fact(delegationEvents.revoked, id, { delegator, to, follow, directoryVersion }));
      return {};
    });
  }
}

import { fact, slackMemberEvents } from '@countersign/contracts';
import type { Transaction } from '@countersign/runtime';
import { inArray } from 'drizzle-orm';
import { slackMembers } from '../../schema.ts';

export const memberColumns = { principal: slackMembers.principal, slackUser: slackMembers.slackUser };

/** Ends the mappings of some people, or of everyone, and says how many there were. */
export async function unmap(tx: Transaction, people?: string[]): Promise<number> {
  const ended = await tx.db
    .delete(slackMembers)
    .where(people && inArray(slackMembers.principal, people))
    .returning(memberColumns);
  for (const { principal } of ended) tx.emit(fact(slackMemberEvents.unmapped, principal, {}));
  return ended.length;
}

import { fact, slackMemberEvents } from '@countersign/contracts';
import type { Transaction } from '@countersign/runtime';
import { and, eq, inArray, isNotNull, or } from 'drizzle-orm';
import { deliveries, slackMembers } from '../../schema.ts';

export const memberColumns = { principal: slackMembers.principal, slackUser: slackMembers.slackUser };

/** Ends the mappings of some people, or of everyone, and says how many there were. */
export async function unmap(tx: Transaction, people?: string[]): Promise<number> {
  const ended = await tx.db
    .delete(slackMembers)
    .where(people && inArray(slackMembers.principal, people))
    .returning(memberColumns);
  for (const { principal } of ended) tx.emit(fact(slackMemberEvents.unmapped, principal, {}));
  await stopUpdating(tx, ended);
  return ended.length;
}

/** What was posted to a member who no longer stands for its recipient must show them no later vote or reason. */
export async function stopUpdating(tx: Transaction, members: { principal: string }[]): Promise<void> {
  if (members.length === 0) return;
  const people = members.map(({ principal }) => principal);
  await tx.db
    .update(deliveries)
    .set({ thread: null })
    .where(
      and(
        eq(deliveries.channel, 'slack'),
        inArray(deliveries.recipient, people),
        isNotNull(deliveries.thread),
        or(isNotNull(deliveries.messageId), eq(deliveries.occasion, 'updated')),
      ),
    );
}

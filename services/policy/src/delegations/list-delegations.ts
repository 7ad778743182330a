import { type Answer, Id, may, policy, Refusal } from '@countersign/contracts';
import { Answers, type Call, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, desc, eq, lt, or } from 'drizzle-orm';
import { nobodyAt } from '../directory/refusals.ts';
import { Rosters } from '../directory/rosters.ts';
import { delegations } from '../schema.ts';
import { isInState, toRecord } from './delegation-rows.ts';

@Controller()
export class ListDelegations {
  constructor(private readonly rosters: Rosters) {}

  @Answers(policy.listDelegations)
  async handle(call: Call<typeof policy.listDelegations>): Promise<Answer<typeof policy.listDelegations>> {
    const { caller, input } = call;
    const before = readCursor(input.cursor, Id);
    if (before instanceof Refusal) return before;

    return this.rosters.read(call, async ({ tx, roster }) => {
      const filters = [
        may(caller, 'auditor')
          ? undefined
          : or(eq(delegations.delegator, caller.id), eq(delegations.to, caller.id)),
        input.state && isInState(input.state, tx.now),
        before ? lt(delegations.id, before) : undefined,
      ];
      for (const party of ['delegator', 'to'] as const) {
        const named = input[party] ? await roster.find(input[party]) : null;
        if (named === undefined) return nobodyAt(party);
        if (named) filters.push(eq(delegations[party], named.id));
      }
      const rows = await tx.db
        .select()
        .from(delegations)
        .where(and(...filters))
        .orderBy(desc(delegations.id))
        .limit(input.limit + 1);
      return toPage(
        rows.map((row) => toRecord(row, tx.now)),
        input.limit,
        ({ id }) => id,
      );
    });
  }
}

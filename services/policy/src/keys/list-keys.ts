import {
  type Answer,
  type EnrolledKey,
  Id,
  type Input,
  type Page,
  policy,
  Refusal,
} from '@countersign/contracts';
import { Answers, type Call, type Context, readCursor, Sealer, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, gt } from 'drizzle-orm';
import { noSuchPrincipal } from '../directory/refusals.ts';
import { Rosters } from '../directory/rosters.ts';
import { signingKeys } from '../schema.ts';
import { toEnrolledKey } from './key-rows.ts';

@Controller()
export class ListKeys {
  constructor(
    private readonly rosters: Rosters,
    private readonly sealer: Sealer,
  ) {}

  @Answers(policy.listMyKeys)
  async mine(call: Call<typeof policy.listMyKeys>): Promise<Answer<typeof policy.listMyKeys>> {
    const keys = await this.keysOf(call, { id: call.caller.id, ...call.input });
    if (!keys) throw new Error(`The caller ${call.caller.id} is not in the directory`);
    return keys;
  }

  @Answers(policy.listKeys)
  async anyones(call: Call<typeof policy.listKeys>): Promise<Answer<typeof policy.listKeys>> {
    return (await this.keysOf(call, call.input)) ?? noSuchPrincipal();
  }

  private async keysOf(
    context: Context,
    { id, limit, cursor }: Input<typeof policy.listKeys>,
  ): Promise<Page<EnrolledKey> | Refusal<'validation'> | undefined> {
    const after = readCursor(cursor, Id);
    if (after instanceof Refusal) return after;
    return this.rosters.read(context, async ({ tx, roster }) => {
      if (!(await roster.byId(id))) return undefined;
      const rows = await tx.db
        .select()
        .from(signingKeys)
        .where(and(eq(signingKeys.principalId, id), after ? gt(signingKeys.id, after) : undefined))
        .orderBy(signingKeys.id)
        .limit(limit + 1);
      const keys = rows.map((row) => toEnrolledKey(this.sealer, roster.keyHolder(id), row));
      return toPage(keys, limit, (key) => key.id);
    });
  }
}

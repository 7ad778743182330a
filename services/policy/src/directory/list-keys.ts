import {
  type Answer,
  type EnrolledKey,
  Id,
  type Input,
  type Page,
  policy,
  Refusal,
} from '@countersign/contracts';
import { Answers, type Call, Database, readCursor, toPage, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, gt } from 'drizzle-orm';
import { signingKeys } from '../schema.ts';
import { toEnrolledKey } from './key-rows.ts';
import { noSuchPrincipal, principalById } from './principal-rows.ts';

@Controller()
export class ListKeys {
  constructor(private readonly database: Database) {}

  @Answers(policy.listMyKeys)
  mine(call: Call<typeof policy.listMyKeys>): Promise<Answer<typeof policy.listMyKeys>> {
    return this.database.read(call, (tx) => keysOf(tx, { id: call.caller.id, ...call.input }));
  }

  @Answers(policy.listKeys)
  anyones(call: Call<typeof policy.listKeys>): Promise<Answer<typeof policy.listKeys>> {
    return this.database.read(call, async (tx) =>
      (await principalById(tx, call.input.id)) ? keysOf(tx, call.input) : noSuchPrincipal(),
    );
  }
}

async function keysOf(
  tx: Transaction,
  { id, limit, cursor }: Input<typeof policy.listKeys>,
): Promise<Page<EnrolledKey> | Refusal<'validation'>> {
  const after = readCursor(cursor, Id);
  if (after instanceof Refusal) return after;
  const rows = await tx.db
    .select()
    .from(signingKeys)
    .where(and(eq(signingKeys.principalId, id), after ? gt(signingKeys.id, after) : undefined))
    .orderBy(signingKeys.id)
    .limit(limit + 1);
  return toPage(rows.map(toEnrolledKey), limit, (key) => key.id);
}

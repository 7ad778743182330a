import {
  type Answer,
  credentialEvents,
  durationMs,
  fact,
  gateway,
  type Output,
  refuse,
} from '@countersign/contracts';
import { Answers, type Call, Database, Directory, newId, type Transaction } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { tokens } from '../schema.ts';
import { hashOf, mintToken } from './token.ts';

@Controller()
export class IssueToken {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
  ) {}

  @Answers(gateway.issueToken)
  async handle(call: Call<typeof gateway.issueToken>): Promise<Answer<typeof gateway.issueToken>> {
    const { id, expiresIn } = call.input;
    const directory = await this.directory.of(call);
    if (!directory.byId(id)) return refuse('not-found', 'There is no such principal.');
    return this.database.transaction(call, async (tx) => tx.answer(await issueToken(tx, id, expiresIn)));
  }
}

export async function issueToken(
  tx: Transaction,
  principalId: string,
  expiresIn?: string,
): Promise<Output<typeof gateway.issueToken>> {
  const { tenantId, now } = tx;
  const [id, token] = [newId(), mintToken(tenantId)];
  const expiry = expiresIn ? new Date(now.getTime() + durationMs(expiresIn)) : null;
  await tx.db
    .insert(tokens)
    .values({ tenantId, id, principalId, hash: hashOf(token), createdAt: now, expiresAt: expiry });

  const expiresAt = expiry?.toISOString() ?? null;
  tx.emit(fact(credentialEvents.issued, id, { principalId, expiresAt }));
  return { id, principalId, createdAt: now.toISOString(), expiresAt, token };
}

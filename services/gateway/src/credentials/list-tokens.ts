import { type Answer, gateway, Id, nobody, Refusal, refuse } from '@countersign/contracts';
import { Answers, type Call, Database, Directory, readCursor, toPage } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, gt, isNull } from 'drizzle-orm';
import { tokens } from '../schema.ts';

@Controller()
export class ListTokens {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
  ) {}

  @Answers(gateway.listTokens)
  async handle(call: Call<typeof gateway.listTokens>): Promise<Answer<typeof gateway.listTokens>> {
    const { id: principalId, limit, cursor } = call.input;
    const after = readCursor(cursor, Id) ?? nobody;
    if (after instanceof Refusal) return after;
    const directory = await this.directory.of(call);
    if (!directory.byId(principalId)) return refuse('not-found', 'There is no such principal.');

    const rows = await this.database.read(call, (tx) =>
      tx.db
        .select()
        .from(tokens)
        .where(and(eq(tokens.principalId, principalId), isNull(tokens.revokedAt), gt(tokens.id, after)))
        .orderBy(tokens.id)
        .limit(limit + 1),
    );
    const items = rows.map(({ id, createdAt, expiresAt }) => ({
      id,
      principalId,
      createdAt: createdAt.toISOString(),
      expiresAt: expiresAt?.toISOString() ?? null,
    }));
    return toPage(items, limit, ({ id }) => id);
  }
}

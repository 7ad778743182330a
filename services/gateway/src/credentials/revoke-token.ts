import { type Answer, credentialEvents, fact, gateway, Refusal, refuse } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, isNull } from 'drizzle-orm';
import { tokens } from '../schema.ts';
import { Authenticator } from './authenticator.ts';

@Controller()
export class RevokeToken {
  constructor(
    private readonly database: Database,
    private readonly authenticator: Authenticator,
  ) {}

  @Answers(gateway.revokeToken)
  async handle(call: Call<typeof gateway.revokeToken>): Promise<Answer<typeof gateway.revokeToken>> {
    const revoked = await this.database.transaction(call, async (tx) => {
      const [token] = await tx.db
        .update(tokens)
        .set({ revokedAt: tx.now })
        .where(and(eq(tokens.id, call.input.id), isNull(tokens.revokedAt)))
        .returning();
      if (!token) return refuse('not-found', 'There is no such token, or it is already revoked.');
      tx.emit(fact(credentialEvents.revoked, token.id, { principalId: token.principalId }));
      return token;
    });
    if (revoked instanceof Refusal) return revoked;
    await this.authenticator.announceRevoked(revoked);
    return {};
  }
}

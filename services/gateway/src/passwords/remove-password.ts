import { type Answer, fact, gateway, passwordEvents, refuse } from '@countersign/contracts';
import { Answers, type Call } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { CredentialStore, heldBy, isLogin } from '../credentials/credential-store.ts';
import { passwordLinks, passwords } from '../schema.ts';

@Controller()
export class RemovePassword {
  constructor(private readonly store: CredentialStore) {}

  @Answers(gateway.removePassword)
  handle(call: Call<typeof gateway.removePassword>): Promise<Answer<typeof gateway.removePassword>> {
    const { id } = call.input;
    return this.store.revoking(call, async (tx, revoke) => {
      const [link] = await tx.db.delete(passwordLinks).where(eq(passwordLinks.principalId, id)).returning();
      const [password] = await tx.db.delete(passwords).where(eq(passwords.principalId, id)).returning();
      if (!link && !password)
        return refuse('not-found', 'There is no such principal with a password or a link.');
      await revoke(heldBy(id), isLogin);
      tx.emit(fact(passwordEvents.removed, id, {}));
      return {};
    });
  }
}

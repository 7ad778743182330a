import { type Answer, fact, gateway, nobody, passwordEvents, Refusal, refuse } from '@countersign/contracts';
import { Directory, Sealer } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { and, eq, ne } from 'drizzle-orm';
import { CredentialStore, heldBy, isLogin } from '../credentials/credential-store.ts';
import { whyWeak } from '../domain/weak-password.ts';
import { Visits, type VisitTo } from '../http/visits.ts';
import { credentials, passwordLinks, passwords } from '../schema.ts';
import { PasswordCheck } from './password-check.ts';
import { hashPassword } from './password-hash.ts';

type Change = typeof gateway.changePassword;

const wrong = refuse('forbidden', 'The current password is wrong.');

@Controller()
export class ChangePassword {
  constructor(
    private readonly store: CredentialStore,
    private readonly directory: Directory,
    private readonly sealer: Sealer,
    private readonly check: PasswordCheck,
    visits: Visits,
  ) {
    visits.answer(gateway.changePassword, (visit) => this.handle(visit));
  }

  private async handle(visit: VisitTo<Change>): Promise<Answer<Change>> {
    const { currentPassword, password } = visit.input;
    const person = (await this.directory.of(visit)).byId(visit.caller.id);
    if (!person?.dataKey) return wrong;
    const current = whyWeak(password, person) ?? (await this.check.attempt(visit, person, currentPassword));
    if (current instanceof Refusal) return current;
    if (!current) return wrong;

    const hash = this.sealer.sealFor(visit.tenantId, person, await hashPassword(password));
    return this.store.revoking(visit, async (tx, revoke) => {
      await tx.db.delete(passwordLinks).where(eq(passwordLinks.principalId, person.id));
      const isUnchanged = and(eq(passwords.principalId, person.id), eq(passwords.hash, current));
      const [changed] = await tx.db.update(passwords).set({ hash }).where(isUnchanged).returning();
      if (!changed) return wrong;
      await revoke(heldBy(person.id), isLogin, ne(credentials.id, visit.loginId ?? nobody));
      tx.emit(fact(passwordEvents.set, person.id, { by: 'password' }));
      return {};
    });
  }
}

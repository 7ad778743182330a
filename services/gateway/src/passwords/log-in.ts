import { type Answer, foldCase, gateway, Refusal, refuse } from '@countersign/contracts';
import { Controller } from '@nestjs/common';
import { and, eq } from 'drizzle-orm';
import { byEmail } from '../credentials/by-email.ts';
import { Visits, type VisitTo } from '../http/visits.ts';
import { BrowserLogins } from '../logins/browser-logins.ts';
import { passwords } from '../schema.ts';
import { TenantFinder } from '../tenants/tenant-finder.ts';
import { PasswordCheck } from './password-check.ts';

const wrong = refuse('unauthenticated', 'The name or the password is wrong.');

@Controller()
export class LogIn {
  constructor(
    private readonly tenants: TenantFinder,
    private readonly check: PasswordCheck,
    private readonly logins: BrowserLogins,
    visits: Visits,
  ) {
    visits.answer(gateway.logIn, (visit) => this.handle(visit));
  }

  private async handle(visit: VisitTo<typeof gateway.logIn>): Promise<Answer<typeof gateway.logIn>> {
    const { tenant, name, password } = visit.input;
    const directory = await this.tenants.find(tenant);
    if (directory instanceof Refusal) return directory;
    const tenantId = directory.tenant.id;
    const person = byEmail(directory, name) ?? directory.byName(name);

    const hash = await this.check.attempt({ ...visit, tenantId }, person ?? foldCase(name), password);
    if (hash instanceof Refusal) return hash;
    if (!person || !hash) return wrong;

    return this.logins.start(visit, { tenantId, principalId: person.id, method: 'password' }, async (tx) => {
      const isUnchanged = and(eq(passwords.principalId, person.id), eq(passwords.hash, hash));
      const [kept] = await tx.db.select().from(passwords).where(isUnchanged).for('share');
      return kept ? undefined : wrong;
    });
  }
}

import { type Answer, gateway, refuse } from '@countersign/contracts';
import { Controller } from '@nestjs/common';
import { type Visit, Visits, type VisitTo } from '../http/visits.ts';
import { BrowserLogins } from './browser-logins.ts';
import { LoginCookie } from './login-cookie.ts';

type Switch = typeof gateway.switchTenant;

/** What a browser may do with its own cookie. */
@Controller()
export class HeldLogins {
  constructor(
    private readonly logins: BrowserLogins,
    private readonly cookie: LoginCookie,
    visits: Visits,
  ) {
    visits.answer(gateway.listHeldLogins, (visit) => this.list(visit));
    visits.answer(gateway.switchTenant, (visit) => this.switchTenant(visit));
    visits.answer(gateway.logOut, (visit) => this.logOut(visit));
  }

  private async list(visit: Visit): Promise<Answer<typeof gateway.listHeldLogins>> {
    const views = await Promise.all(
      this.cookie.read(visit.presented).map((login) => this.logins.describe(login)),
    );
    return { items: views.flatMap((view, index) => (view ? [{ ...view, current: index === 0 }] : [])) };
  }

  /** Only a login to the target counts. A shared name or address proves nothing, since any admin can set one. */
  private async switchTenant(visit: VisitTo<Switch>): Promise<Answer<Switch>> {
    const held = this.cookie.read(visit.presented);
    const target = held.find(({ tenantId }) => tenantId === visit.input.tenantId);
    const view = target && (await this.logins.describe(target));
    if (!target || !view) return refuse('unauthenticated', 'Log in to that tenant first.');
    visit.setCookie(this.cookie.header([target, ...held.filter((login) => login !== target)]));
    return { ...view, current: true };
  }

  private async logOut(visit: Visit): Promise<Answer<typeof gateway.logOut>> {
    await Promise.all(this.cookie.read(visit.presented).map((login) => this.logins.end(visit, login)));
    visit.setCookie(this.cookie.header([]));
    return {};
  }
}

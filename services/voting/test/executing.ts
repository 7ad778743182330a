import type { JsonObject, RequestView, StartedExecution } from '@countersign/contracts';
import { type Actor, eventually, type System, type TestTenant } from '@countersign/test-kit';

export const account = { type: 'account', id: 'main' };

/** A tenant whose policy approves everything at once, with an agent to ask and to execute. */
export class Workshop {
  private constructor(
    readonly tenant: TestTenant,
    readonly bot: Actor,
  ) {}

  static async open(system: System, execute: JsonObject = {}, botFields: JsonObject = {}): Promise<Workshop> {
    const tenant = await system.tenant();
    const bot = await tenant.principal('bot', { kind: 'agent', ...botFields });
    await tenant.policy('anything', { match: { action: '*' }, effect: 'approve', execute });
    return new Workshop(tenant, bot);
  }

  approved(fields: JsonObject = {}): Promise<RequestView> {
    const proposal = { action: 'payments.transfer', title: 'Pay the secret invoice', resources: [account] };
    return this.bot.ok<RequestView>('POST', '/requests', { ...proposal, ...fields });
  }

  /** Its lease outlasts the test, however slow the machine. */
  start(
    { id, digest }: RequestView,
    terms: JsonObject = {},
    by: Actor = this.bot,
  ): Promise<StartedExecution> {
    return by.ok<StartedExecution>('POST', `/requests/${id}/executions`, { digest, ttl: '10m', ...terms });
  }

  complete({ id }: StartedExecution, report: JsonObject = { outcome: 'succeeded' }): Promise<RequestView> {
    return this.bot.ok<RequestView>('POST', `/executions/${id}/complete`, report);
  }

  read({ id }: { id: string }): Promise<RequestView> {
    return this.tenant.admin.ok<RequestView>('GET', `/requests/${id}`);
  }

  reaching(state: RequestView['state'], request: { id: string }): Promise<RequestView> {
    return eventually(`the request is ${state}`, async () => {
      const current = await this.read(request);
      return current.state === state && current;
    });
  }

  async leases(state: 'held' | 'waiting'): Promise<{ id: string }[]> {
    const { items } = await this.tenant.admin.ok<{ items: { id: string }[] }>('GET', `/locks?state=${state}`);
    return items;
  }

  async waiters(count: number): Promise<void> {
    await eventually(`${count} wait`, async () => (await this.leases('waiting')).length === count);
  }

  async timesThat(verb: string): Promise<number> {
    return (await this.tenant.events()).filter(({ type }) => type === `countersign.${verb}.v1`).length;
  }
}

/** Runs a lease's time out, as if its holder had been paused for that long. */
export async function outlast(system: System, { id }: { id: string }): Promise<void> {
  await system.sql('update lock_manager.leases set expires_at = now(), due_at = now() where id = $1', [id]);
}

import { type Answer, gateway, nobody, policy, refuse } from '@countersign/contracts';
import { Answers, type Call, Services } from '@countersign/runtime';
import { Controller } from '@nestjs/common';

type List = typeof gateway.listTenants;
type Suspend = typeof gateway.suspendTenant;
type Resume = typeof gateway.resumeTenant;

/** The system admin sees tenants from outside: their names and settings, and nothing that they hold. */
@Controller()
export class AdministerTenants {
  constructor(private readonly services: Services) {}

  @Answers(gateway.listTenants)
  list(call: Call<List>): Promise<Answer<List>> {
    return this.services.call(policy.pageTenants, call.input, call);
  }

  @Answers(gateway.suspendTenant)
  suspend(call: Call<Suspend>): Promise<Answer<Suspend>> {
    return this.setSuspended(call, true);
  }

  @Answers(gateway.resumeTenant)
  resume(call: Call<Resume>): Promise<Answer<Resume>> {
    return this.setSuspended(call, false);
  }

  private async setSuspended(
    call: Call<Suspend> | Call<Resume>,
    suspended: boolean,
  ): Promise<Answer<Suspend>> {
    const tenantId = call.input.id;
    if (tenantId === nobody) return refuse('not-found', 'There is no such tenant.');
    return this.services.call(policy.setSuspended, { suspended }, { ...call, tenantId });
  }
}

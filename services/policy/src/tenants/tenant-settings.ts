import { type Answer, fact, policy, tenantEvents } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { Rosters } from '../directory/rosters.ts';
import { ownTenant, toTenant, updateOwnTenant } from './tenant-rows.ts';

@Controller()
export class TenantSettings {
  constructor(
    private readonly database: Database,
    private readonly rosters: Rosters,
  ) {}

  @Answers(policy.getTenant)
  async get(call: Call<typeof policy.getTenant>): Promise<Answer<typeof policy.getTenant>> {
    return toTenant(await this.database.read(call, ownTenant));
  }

  @Answers(policy.updateTenant)
  update(call: Call<typeof policy.updateTenant>): Promise<Answer<typeof policy.updateTenant>> {
    return this.rosters.change(call, async ({ tx, tenant }) => {
      const rateLimits = { ...tenant.rateLimits, ...call.input.rateLimits };
      await updateOwnTenant(tx, { rateLimits });
      tx.emit(fact(tenantEvents.updated, tenant.id, { rateLimits }));
      return { ...tenant, rateLimits };
    });
  }
}

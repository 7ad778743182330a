import { type Answer, fact, policy, tenantEvents } from '@countersign/contracts';
import { Answers, type Call, Database } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { DirectoryChanges } from './directory-changes.ts';
import { ownTenant, toTenant, updateOwnTenant } from './tenant-rows.ts';

@Controller()
export class TenantSettings {
  constructor(
    private readonly database: Database,
    private readonly changes: DirectoryChanges,
  ) {}

  @Answers(policy.getTenant)
  async get(call: Call<typeof policy.getTenant>): Promise<Answer<typeof policy.getTenant>> {
    return toTenant(await this.database.read(call, ownTenant));
  }

  @Answers(policy.updateTenant)
  update(call: Call<typeof policy.updateTenant>): Promise<Answer<typeof policy.updateTenant>> {
    return this.changes.commit(call, async (tx) => {
      const tenant = toTenant(await ownTenant(tx));
      const rateLimits = { ...tenant.rateLimits, ...call.input.rateLimits };
      await updateOwnTenant(tx, { rateLimits });
      tx.emit(fact(tenantEvents.updated, tenant.id, { rateLimits }));
      return { ...tenant, rateLimits };
    });
  }
}

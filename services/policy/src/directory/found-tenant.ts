import { type Answer, defaultRateLimits, fact, policy, tenantEvents } from '@countersign/contracts';
import { Answers, type Call, Database, newId, Sealer } from '@countersign/runtime';
import { Controller } from '@nestjs/common';
import { tenants } from '../schema.ts';
import { addPrincipal, newPrincipal } from './create-principal.ts';
import { ownTenant, toTenant } from './tenant-rows.ts';

const firstVersion = 1;

@Controller()
export class FoundTenant {
  constructor(
    private readonly database: Database,
    private readonly sealer: Sealer,
  ) {}

  /** The gateway chooses the id, so a second call with it gets the first one's tenant and admin. */
  @Answers(policy.foundTenant)
  handle(call: Call<typeof policy.foundTenant>): Promise<Answer<typeof policy.foundTenant>> {
    return this.database.transaction(call, async (tx) => {
      const admin = newPrincipal({ name: 'admin', kind: 'service', roles: ['admin'] });
      const [founded] = await tx.db
        .insert(tenants)
        .values({
          tenantId: tx.tenantId,
          name: call.input.name,
          rateLimits: defaultRateLimits,
          firstAdminId: admin.id,
          directoryVersion: firstVersion,
          catalogueStamp: newId(),
          createdAt: tx.now,
        })
        .onConflictDoNothing()
        .returning();
      if (founded) {
        tx.emit(fact(tenantEvents.created, tx.tenantId, { rateLimits: founded.rateLimits }));
        await addPrincipal(tx, admin, this.sealer.newDataKey(tx.tenantId), firstVersion);
      }
      const tenant = founded ?? (await ownTenant(tx));
      return { tenant: toTenant(tenant), adminId: tenant.firstAdminId };
    });
  }
}

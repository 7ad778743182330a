import { nobody, policy, Refusal, type RefusalOf } from '@countersign/contracts';
import { Directory, internalContext, Services, type TenantDirectory } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { whySuspended } from '../credentials/callers.ts';

/** Finds the tenant that a caller without a credential names. */
@Injectable()
export class TenantFinder {
  /** No tenant is ever deleted. */
  private readonly knownIds = new LRUCache<string, true>({ max: 10_000 });

  constructor(
    private readonly services: Services,
    private readonly directory: Directory,
  ) {}

  async find(nameOrId: string): Promise<TenantDirectory | RefusalOf<typeof policy.findTenant>> {
    const tenant = this.knownIds.get(nameOrId)
      ? { id: nameOrId }
      : await this.services.call(policy.findTenant, { tenant: nameOrId }, internalContext(nobody));
    if (tenant instanceof Refusal) return tenant;
    this.knownIds.set(tenant.id, true);
    const directory = await this.directory.of({ tenantId: tenant.id });
    return whySuspended(directory) ?? directory;
  }
}

import { type DirectoryEntry, type Refusal, refuse } from '@countersign/contracts';
import { Directory, Sealer, type TenantDirectory } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { reachOf, rolesWithin } from '../domain/scopes.ts';
import type { Bearer, Identity, Presented } from './identity.ts';

const longestUserAgent = 256;

export function whySuspended({ tenant }: Pick<TenantDirectory, 'tenant'>): Refusal<'forbidden'> | undefined {
  return tenant.suspended ? refuse('forbidden', 'The tenant is suspended.') : undefined;
}

/** Turns the bearer of a good credential into a caller, as the directory has them now. */
@Injectable()
export class Callers {
  private readonly origins = new LRUCache<string, string>({ max: 20_000 });

  constructor(
    private readonly directory: Directory,
    private readonly sealer: Sealer,
  ) {}

  async of(
    bearer: Bearer,
    presented: Presented,
  ): Promise<Identity | Refusal<'unauthenticated' | 'forbidden'>> {
    const { tenantId, principalId, scopes, loginId } = bearer;
    const directory = await this.directory.of(bearer);
    const principal = directory.byId(principalId);
    if (!principal?.active) return refuse('unauthenticated', 'The principal has been deactivated.');

    const { id, kind } = principal;
    const reach = reachOf(scopes);
    const roles = rolesWithin(reach, principal.roles);
    const caller = { id, kind, roles, origin: this.originOf(tenantId, principal, presented) };
    const callsPerMinute = directory.tenant.rateLimits[kind === 'human' ? 'human' : 'other'];
    return whySuspended(directory) ?? { tenantId, caller, callsPerMinute, reach, loginId };
  }

  /** Sealing costs more than the rest of authentication, and a client's origin seldom changes. */
  private originOf(tenantId: string, principal: DirectoryEntry, { address, headers }: Presented): string {
    const userAgent = headers['user-agent']?.slice(0, longestUserAgent) ?? null;
    const key = `${principal.id} ${address} ${userAgent}`;
    let origin = this.origins.get(key);
    if (!origin) {
      origin = this.sealer.sealFor(tenantId, principal, JSON.stringify({ address, userAgent }));
      this.origins.set(key, origin);
    }
    return origin;
  }
}

import { Refusal, type Tenant } from '@countersign/contracts';
import {
  type Context,
  Database,
  Directory,
  Sealer,
  TenantKeys,
  type Transaction,
} from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { principals } from '../schema.ts';
import { ownTenant, toTenant, updateOwnTenant } from '../tenants/tenant-rows.ts';
import { Roster } from './roster.ts';

export interface Reading {
  tx: Transaction;
  roster: Roster;
}

export interface Changing extends Reading {
  tenant: Tenant;
  /** The version of the directory that this change makes. */
  version: number;
}

/** Opens transactions on a tenant's directory. */
@Injectable()
export class Rosters {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly sealer: Sealer,
    private readonly tenantKeys: TenantKeys,
  ) {}

  async read<Result>(context: Context, work: (reading: Reading) => Promise<Result>): Promise<Result> {
    const rosterIn = await this.opener(context);
    return this.database.read(context, (tx) => work({ tx, roster: rosterIn(tx) }));
  }

  /**
   * Runs a change as the directory's next version. It holds the tenant's lock throughout, so what it checks
   * (a free name, no cycle) is still so when it commits, and versions commit in order.
   */
  async change<Result>(context: Context, work: (changing: Changing) => Promise<Result>): Promise<Result> {
    const rosterIn = await this.opener(context);
    const result = await this.database.transaction(context, async (tx) => {
      const tenant = await ownTenant(tx, { lock: true });
      const version = tenant.directoryVersion + 1;
      await updateOwnTenant(tx, { directoryVersion: version });
      return work({ tx, roster: rosterIn(tx), tenant: toTenant(tenant), version });
    });
    if (!(result instanceof Refusal)) await this.directory.announceChange(context.tenantId);
    return result;
  }

  /** Await it before the transaction begins: fetching the hash key may take a connection of its own. */
  async opener(context: Context): Promise<(tx: Transaction) => Roster> {
    const keyedHash = await this.tenantKeys.keyedHash(context, 'principals');
    return (tx) => new Roster(tx, this.sealer, keyedHash);
  }
}

/** Puts a principal in the next delta, when it is their keys or delegations that changed. */
export async function markChanged(tx: Transaction, principalId: string, version: number): Promise<void> {
  await tx.db.update(principals).set({ changedIn: version }).where(eq(principals.id, principalId));
}

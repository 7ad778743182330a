import { type DirectoryEntry, Refusal } from '@countersign/contracts';
import { Catalogue, type Definition } from '@countersign/planner';
import {
  type Context,
  Database,
  Directory,
  FreshCache,
  internalContext,
  Notices,
  type Transaction,
} from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { sql } from 'drizzle-orm';
import { LRUCache } from 'lru-cache';
import { versions } from '../schema.ts';
import { ownTenant, type TenantRow } from '../tenants/tenant-rows.ts';
import { isActive, selectVersions, toDefinition } from './version-rows.ts';

/** What a change to a definition is judged against. */
export interface Scene {
  tx: Transaction;
  tenant: TenantRow;
  catalogue: Catalogue;
  members: readonly DirectoryEntry[];
}

interface Snapshot {
  stamp: string;
  catalogue: Catalogue;
  byVersionId: ReadonlyMap<string, Definition>;
}

/** Each tenant's active definitions, compiled once a version and kept in memory. */
@Injectable()
export class Catalogues {
  private readonly snapshots = new LRUCache<string, Snapshot>({ max: 10_000 });
  private readonly fresh: FreshCache<Catalogue>;

  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    notices: Notices,
  ) {
    this.fresh = new FreshCache(notices, {
      topic: 'catalogue',
      load: (tenantId) =>
        database.read(internalContext(tenantId), async (tx) => this.load(tx, await ownTenant(tx))),
    });
  }

  of({ tenantId }: Context): Promise<Catalogue> {
    return this.fresh.get(tenantId);
  }

  /** For working out what a change would do. */
  async read<Result>(context: Context, work: (scene: Scene) => Promise<Result>): Promise<Result> {
    const { entries: members } = await this.directory.of(context);
    return this.database.read(context, async (tx) => {
      const tenant = await ownTenant(tx);
      return work({ tx, tenant, catalogue: await this.load(tx, tenant), members });
    });
  }

  /** Runs a change under the tenant's lock, so that the catalogue that it checks is the one that it changes. */
  async change<Result>(context: Context, work: (scene: Scene) => Promise<Result>): Promise<Result> {
    const { entries: members } = await this.directory.of(context);
    const result = await this.database.transaction(context, async (tx) => {
      const tenant = await ownTenant(tx, { lock: true });
      return work({ tx, tenant, catalogue: await this.load(tx, tenant), members });
    });
    if (result instanceof Refusal) return result;
    // The directory carries the list of governed actions.
    await Promise.all([
      this.fresh.announceChange(context.tenantId),
      this.directory.announceChange(context.tenantId),
    ]);
    return result;
  }

  private async load(tx: Transaction, { catalogueStamp: stamp }: TenantRow): Promise<Catalogue> {
    const previous = this.snapshots.get(tx.tenantId);
    if (previous?.stamp === stamp) return previous.catalogue;

    const byVersionId = new Map<string, Definition>();
    const unseen: string[] = [];
    for (const { id } of await tx.db.select({ id: versions.id }).from(versions).where(isActive)) {
      const compiled = previous?.byVersionId.get(id);
      if (compiled) byVersionId.set(id, compiled);
      else unseen.push(id);
    }
    for (const version of await selectVersions(tx, sql`${versions.id} = any(${sql.param(unseen)}::uuid[])`)) {
      byVersionId.set(version.id, toDefinition(version));
    }
    const catalogue = new Catalogue(byVersionId.values());
    this.snapshots.set(tx.tenantId, { stamp, catalogue, byVersionId });
    return catalogue;
  }
}

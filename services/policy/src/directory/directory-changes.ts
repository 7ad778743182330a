import { Refusal } from '@countersign/contracts';
import { type Context, Database, Directory, type Transaction } from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { eq } from 'drizzle-orm';
import { principals } from '../schema.ts';
import { ownTenant, updateOwnTenant } from './tenant-rows.ts';

@Injectable()
export class DirectoryChanges {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
  ) {}

  /**
   * Runs a change as the directory's next version. It holds the tenant's lock throughout, so what it checks
   * (a free name, no cycle) is still so when it commits, and versions commit in order.
   */
  async commit<Result>(
    context: Context,
    change: (tx: Transaction, version: number) => Promise<Result>,
  ): Promise<Result> {
    const result = await this.database.transaction(context, async (tx) => {
      const { directoryVersion } = await ownTenant(tx, { lock: true });
      await updateOwnTenant(tx, { directoryVersion: directoryVersion + 1 });
      return change(tx, directoryVersion + 1);
    });
    if (!(result instanceof Refusal)) await this.directory.announceChange(context.tenantId);
    return result;
  }
}

/** Puts a principal in the next delta, when it is their keys or delegations that changed. */
export async function markChanged(tx: Transaction, principalId: string, version: number): Promise<void> {
  await tx.db.update(principals).set({ changedIn: version }).where(eq(principals.id, principalId));
}

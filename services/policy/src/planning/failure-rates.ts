import { foldCase } from '@countersign/contracts';
import {
  type Context,
  Database,
  followIndexes,
  FreshCache,
  internalContext,
  Notices,
} from '@countersign/runtime';
import { Injectable } from '@nestjs/common';
import { desc, eq } from 'drizzle-orm';
import { outcomes } from '../schema.ts';

/** Enough to be steady, and few enough that an action which has been mended recovers. */
const recentOutcomes = 100;

/** How often each action has failed of late, from 0 to 100. One that has never run is at 0. */
@Injectable()
export class FailureRates {
  private readonly rates: FreshCache<number>;

  constructor(
    private readonly database: Database,
    notices: Notices,
  ) {
    this.rates = new FreshCache(notices, { topic: 'failure-rate', load: (key) => this.load(key) });
  }

  of({ tenantId }: Context, action: string): Promise<number> {
    return this.rates.get(keyOf(tenantId, action));
  }

  announceChange({ tenantId }: Context, action: string): Promise<void> {
    return this.rates.announceChange(keyOf(tenantId, action));
  }

  private async load(key: string): Promise<number> {
    const [tenantId, foldedAction]: [string, string] = JSON.parse(key);
    const recent = await this.database.read(internalContext(tenantId), async (tx) => {
      await followIndexes(tx);
      return tx.db
        .select({ failed: outcomes.failed })
        .from(outcomes)
        .where(eq(outcomes.foldedAction, foldedAction))
        .orderBy(desc(outcomes.recordedAt))
        .limit(recentOutcomes);
    });
    return (100 * recent.filter(({ failed }) => failed).length) / Math.max(1, recent.length);
  }
}

function keyOf(tenantId: string, action: string): string {
  return JSON.stringify([tenantId, foldCase(action)]);
}

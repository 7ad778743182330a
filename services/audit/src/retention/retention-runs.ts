import { isDeepStrictEqual } from 'node:util';
import {
  type Context,
  Database,
  describeFault,
  Log,
  type Sweep,
  Sweeps,
  type Transaction,
} from '@countersign/runtime';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { inArray, isNull, lte, or, type SQL, sql } from 'drizzle-orm';
import { holds, retention } from '../schema.ts';
import { type Expiring, ExpiringRecords, type Run } from './expiring.ts';
import { lockRetention } from './periods.ts';

const lookEveryMs = 60_000;

/** A run keeps putting its row off by `claim`, so one that died is begun again that much later. */
const pauses = { claim: '10 minutes', afterFailure: '1 hour', afterSuccess: '1 day' };

/** Archives and then removes what has expired. A run that is cut short or repeated archives something twice at worst. */
@Injectable()
export class RetentionRuns implements OnModuleDestroy {
  private readonly sweep: Sweep;
  private stopping = false;

  constructor(
    private readonly database: Database,
    private readonly records: ExpiringRecords,
    private readonly log: Log,
    sweeps: Sweeps,
  ) {
    this.sweep = sweeps.start({ table: 'retention', everyMs: lookEveryMs }, (context) => this.run(context));
  }

  wake(): void {
    this.sweep.wake();
  }

  onModuleDestroy(): void {
    this.stopping = true;
  }

  private async run(context: Context): Promise<void> {
    const run = await this.database.transaction(context, async (tx): Promise<Run | undefined> => {
      const [claimed] = await tx.db
        .update(retention)
        .set({ dueAt: sql`now() + ${pauses.claim}::interval` })
        .where(lte(retention.dueAt, sql`now()`))
        .returning();
      return claimed && { context, periods: claimed.periods, began: tx.now };
    });
    if (!run) return;

    const failures = [
      await this.tryToExpire(run, 'deliveries', this.records.deliveries(run)),
      await this.tryToExpire(run, 'requests', this.records.requests(run)),
      await this.tryToExpire(run, 'log', this.records.entries(run)),
    ].filter((failure) => failure !== undefined);
    if (this.stopping) return;

    const dueAt = putOff(failures.length > 0 ? pauses.afterFailure : pauses.afterSuccess);
    await this.database.transaction(context, (tx) =>
      tx.db.update(retention).set({ dueAt, lastRunAt: tx.now, lastFailure: failures.join('; ') || null }),
    );
  }

  /** Gives the reason for a failure, which does not keep the other kinds from expiring. */
  private async tryToExpire<Item extends { request: string | null }>(
    run: Run,
    kind: string,
    expiring: Expiring<Item>,
  ): Promise<string | undefined> {
    try {
      await this.expire(run, expiring);
      return undefined;
    } catch (fault) {
      this.log.about(run.context).warn({ fault, kind }, 'What has expired could not be archived and removed');
      // A file system's message holds the operator's paths, which are no business of a tenant's.
      const cause = fault instanceof Error && 'syscall' in fault && 'code' in fault && fault.code;
      return `${kind}: ${typeof cause === 'string' ? `The archive cannot be written (${cause})` : describeFault(fault).message}`;
    }
  }

  private async expire<Item extends { request: string | null }>(
    run: Run,
    expiring: Expiring<Item>,
  ): Promise<void> {
    const { context } = run;
    let cursor: string | undefined;
    do {
      if (this.stopping || (await this.database.read(context, isAllHeld))) return;
      const page = await expiring.list(cursor);
      const archived = await this.database.transaction(context, (tx) => stillRemovable(tx, run, page.items));
      if (archived.length > 0) {
        await expiring.archive(archived);
        await this.database.transaction(context, async (tx) => {
          const removable = await stillRemovable(tx, run, archived);
          if (removable.length > 0) await expiring.remove(tx, removable);
        });
      }
      cursor = page.nextCursor ?? undefined;
    } while (cursor);
  }
}

/** A run that was asked for meanwhile stays due. */
function putOff(pause: string): SQL {
  return sql`case when due_at <= clock_timestamp() then due_at else now() + ${pause}::interval end`;
}

async function isAllHeld(tx: Transaction): Promise<boolean> {
  return (await tx.db.$count(holds, isNull(holds.request))) > 0;
}

/** Renews the run's claim. The answer stays true until the commit, since no hold or period can change before. */
async function stillRemovable<Item extends { request: string | null }>(
  tx: Transaction,
  run: Run,
  items: Item[],
): Promise<Item[]> {
  const { periods } = await lockRetention(tx);
  if (!isDeepStrictEqual(periods, run.periods)) throw new Error('The periods changed during the run');
  await tx.db.update(retention).set({ dueAt: putOff(pauses.claim) });

  const requests = items.flatMap(({ request }) => request ?? []);
  const found = await tx.db
    .select({ request: holds.request })
    .from(holds)
    .where(or(isNull(holds.request), inArray(holds.request, requests)));
  const held = new Set(found.map(({ request }) => request));
  return held.has(null) ? [] : items.filter(({ request }) => !held.has(request));
}

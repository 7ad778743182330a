import {
  type Context,
  Database,
  Directory,
  IntegrationConsumers,
  Notices,
  type Sweep,
  Sweeps,
  type Transaction,
} from '@countersign/runtime';
import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { desc, eq, lte, sql } from 'drizzle-orm';
import { NatsIssuer } from './nats-issuer.ts';
import { type IntegrationRow, isLive } from './rows.ts';
import { integrationRows } from './schema.ts';

const checkEveryMs = 60_000;
const lookEveryMs = 5000;
const directoryLagMs = 1000;

/** Postgres is the truth about integrations. This makes NATS agree with it, and keeps it so. */
@Injectable()
export class NatsKeeper implements OnApplicationBootstrap {
  private sweep: Sweep | undefined;
  private isAllInDoubt = true;

  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly issuer: NatsIssuer,
    private readonly consumers: IntegrationConsumers,
    private readonly sweeps: Sweeps,
    private readonly notices: Notices,
  ) {}

  onApplicationBootstrap(): void {
    if (this.issuer.url === undefined) return;
    this.sweep = this.sweeps.start(
      { table: 'integrations', everyMs: lookEveryMs, before: () => this.resolveDoubt() },
      (context) => this.alignNextDue(context),
    );
    this.notices.onGap(() => {
      this.isAllInDoubt = true;
      void this.issuer.disconnect();
      this.sweep?.wake();
    });
  }

  /** Has all of a tenant's integrations checked, once this replica's directory is sure to be current. */
  async checkSoon(context: Context): Promise<void> {
    await this.database.transaction(context, (tx) =>
      tx.db
        .update(integrationRows)
        .set({ checkAt: new Date(tx.now.getTime() + directoryLagMs) })
        .where(isLive),
    );
    this.sweep?.wake();
  }

  /** Holds the row's lock throughout, so that a slow check cannot reopen what a revocation has closed. */
  async align(tx: Transaction, id: string): Promise<void> {
    const isIt = eq(integrationRows.id, id);
    const [found] = await tx.db
      .select({ row: integrationRows, live: isLive })
      .from(integrationRows)
      .where(isIt)
      .for('update');
    if (!found) throw new Error(`The integration ${id} has no row`);
    const { row, live } = found;

    const isOpen = live && !(await this.directory.of(row)).tenant.suspended;
    const accountJwt = await this.issuer.sign(row.account, isOpen, row.accountJwt);
    await this.issuer.install(accountJwt);
    if (!live) await this.consumers.remove(row.account);
    const resumeFrom = live ? await this.keepConsumer(row) : null;
    const checkAt = live ? new Date(tx.now.getTime() + checkEveryMs) : null;
    await tx.db.update(integrationRows).set({ accountJwt, resumeFrom, checkAt }).where(isIt);
  }

  private async alignNextDue(context: Context): Promise<void> {
    await this.database.transaction(context, async (tx) => {
      const [due] = await tx.db
        .select({ id: integrationRows.id })
        .from(integrationRows)
        .where(lte(integrationRows.checkAt, sql`now()`))
        // After a loss of NATS, the live ones are not kept waiting by the many that have ended.
        .orderBy(desc(isLive), integrationRows.checkAt)
        .limit(1)
        .for('update', { skipLocked: true });
      if (due) await this.align(tx, due.id);
    });
  }

  /** Resolves to where the consumer would have to start again. */
  private async keepConsumer({
    account,
    tenantId,
    events,
    resumeFrom,
  }: IntegrationRow): Promise<Date | null> {
    const progress = await this.consumers.progressOf(account);
    if (!progress) await this.consumers.add({ name: account, tenantId, events, from: resumeFrom });
    return progress?.doneUntil ?? resumeFrom;
  }

  private async resolveDoubt(): Promise<void> {
    if (!this.isAllInDoubt) return;
    this.isAllInDoubt = false;
    await this.database.acrossTenants('check_integrations').catch((fault: unknown) => {
      this.isAllInDoubt = true;
      throw fault;
    });
  }
}

import { setTimeout } from 'node:timers/promises';
import { Refusal, type ServiceName } from '@countersign/contracts';
import pg from 'pg';
import type { Context } from '../context.ts';
import { type OutboxRow, outboxRow, storeOutboxRow } from '../events/outbox.ts';
import { processedEventMs } from '../events/retention.ts';
import { isOutage, sqlState, Unavailable } from '../faults.ts';
import { isId } from '../ids.ts';
import type { Sealer } from '../secrets/sealer.ts';
import { BadSettings } from '../service/settings.ts';
import { openPool } from './pool.ts';
import { Session } from './session.ts';
import { storeAnswers } from './stored-answers.ts';
import { schemaName } from './tables.ts';
import { type Pending, Transaction } from './transaction.ts';

/** A deadlock, or a serialization failure. */
const retriedStates = new Set<string | undefined>(['40P01', '40001']);
const mostAttempts = 5;
const wentOn = 'The work went on after one of its statements had failed';
const begin = { writing: 'begin', reading: 'begin isolation level repeatable read read only' };

type Work<Result> = (tx: Transaction) => Promise<Result>;

export interface WorkOptions {
  /** Saves a round trip: the work's first statements follow the `begin` without waiting for it. */
  eager?: boolean;
  /** Saves parsing and planning, for work whose statements have fixed texts, and one best plan for any values. */
  prepared?: boolean;
}

/** For busy work that only finds and writes rows by their keys, and awaits one before it reads the clock. */
export const byKey: WorkOptions = { eager: true, prepared: true };

/** A service's own schema. It works through a pooler in transaction mode too. */
export class Database {
  /** Set by the relay, to hear of each commit's events. */
  onCommitted: (row: OutboxRow) => void = () => undefined;
  private readonly pool: pg.Pool;
  private readonly schema: string;

  constructor(
    private readonly service: ServiceName,
    url: string,
    private readonly sealer: Sealer,
  ) {
    this.schema = schemaName(service);
    this.pool = openPool(service, url);
  }

  /**
   * Commits the work's changes, events and idempotent answer together. A `Refusal` rolls them back. After a
   * deadlock the work is run again, so it must change nothing outside the transaction.
   */
  async transaction<Result>(
    context: Context,
    work: Work<Result>,
    options: WorkOptions = {},
  ): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.attempt(context, 'writing', work, options);
      } catch (error) {
        if (!retriedStates.has(sqlState(error))) throw error;
        if (attempt === mostAttempts)
          throw new Unavailable('The database is too contended', { cause: error });
        await setTimeout(Math.random() * 10 * attempt);
      }
    }
  }

  /** Each of the work's statements sees the same snapshot. */
  read<Result>(context: Context, work: Work<Result>, options: WorkOptions = {}): Promise<Result> {
    return this.attempt(context, 'reading', work, options);
  }

  /** Runs the work on those events of a batch that its consumer has not committed before, if there are any. */
  async once<Event extends { id: string }>(
    batch: Context & { consumer: string; events: Event[] },
    work: (tx: Transaction, fresh: Event[]) => Promise<unknown>,
  ): Promise<void> {
    await this.transaction(batch, async (tx) => {
      const rows = await tx.query<{ event_id: string }>(
        `insert into ${tx.schema}.processed_events (tenant_id, consumer, event_id, expires_at)
         select $1, $2, id, now() + $4 * interval '1 ms' from unnest($3::uuid[]) as id order by id
         on conflict do nothing returning event_id`,
        [tx.tenantId, batch.consumer, batch.events.map(({ id }) => id), processedEventMs],
      );
      const unseen = new Set(rows.map((row) => row.event_id));
      const fresh = batch.events.filter(({ id }) => unseen.delete(id));
      if (fresh.length > 0) await work(tx, fresh);
    });
  }

  /** Calls one of the schema's narrow, named functions: the only way to learn anything across tenants. */
  async acrossTenants<Row extends object>(name: string, ...values: unknown[]): Promise<Row[]> {
    const call = `${pg.escapeIdentifier(name)}(${values.map((_, index) => `$${index + 1}`).join()})`;
    const { rows } = await this.pool
      .query<Row>(`select * from ${this.schema}.${call}`, values)
      .catch(rethrow);
    return rows;
  }

  /** Deletes expired outbox rows, stored answers and processed event ids. */
  async forgetExpired(): Promise<void> {
    for (let more = true; more;) {
      const [row] = await this.acrossTenants<{ deleted: number }>('forget_expired');
      more = Boolean(row?.deleted);
    }
  }

  get queueLength(): number {
    return this.pool.waitingCount;
  }

  answers(): Promise<boolean> {
    const asked = this.pool.query('select').then(() => true);
    return Promise.race([asked.catch(() => false), setTimeout(2000, false, { ref: false })]);
  }

  /** Refuses to run as a role that row-level security does not hold, or on a database with no schema. */
  async checkRole(): Promise<void> {
    const { rows } = await this.pool
      .query<{ bypasses: boolean; migrated: boolean }>(
        `select rolsuper or rolbypassrls as bypasses, to_regnamespace($1) is not null as migrated
         from pg_roles where rolname = current_user`,
        [this.schema],
      )
      .catch(rethrow);
    if (rows[0]?.bypasses) {
      throw new BadSettings(
        `DATABASE_URL names a role that bypasses row-level security. Use ${this.service}'s own.`,
      );
    }
    if (!rows[0]?.migrated) throw new BadSettings('The database is not set up. Run "countersign migrate".');
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private async attempt<Result>(
    context: Context,
    purpose: keyof typeof begin,
    work: Work<Result>,
    { eager, prepared }: WorkOptions,
  ): Promise<Result> {
    if (!isId(context.tenantId)) throw new TypeError('A transaction needs a tenant id');
    const client = await this.pool.connect().catch(rethrow);
    const session = Session.of(client);
    const pending: Pending = { facts: [], answers: new Map(), afterCommit: [], unawaited: [] };
    let result: Result;
    try {
      const tx = new Transaction(
        session,
        context,
        pending,
        this.schema,
        session.enter(begin[purpose], context.tenantId, prepared),
      );
      // Eager work must end before its connection goes back to the pool, even if the `begin` fails.
      if (eager) tx.begun.catch(() => undefined);
      else await tx.begun;
      result = await work(tx);
      await tx.begun;
      if (purpose === 'reading') checkRead(session, pending);
      else if (!(result instanceof Refusal)) await this.commit(session, tx, pending);
    } catch (error) {
      rollBack(client);
      rethrow(error);
    }
    // A read has nothing to commit, so its answer does not wait for its end.
    if (purpose === 'reading' || result instanceof Refusal) rollBack(client);
    else client.release();
    if (!(result instanceof Refusal)) for (const callback of pending.afterCommit) callback();
    return result;
  }

  private async commit(session: Session, tx: Transaction, pending: Pending): Promise<void> {
    const row = outboxRow(this.service, tx, pending.facts);
    const answers = [...pending.answers.values()];
    const storing = [
      ...pending.unawaited,
      ...(row ? [storeOutboxRow(tx, row)] : []),
      ...(answers.length > 0 ? [storeAnswers(tx, this.sealer, answers)] : []),
    ];
    const [{ command }] = await Promise.all([session.send('commit'), ...storing]);
    // Postgres answers the commit of a transaction in which a statement failed with a silent rollback.
    if (command !== 'COMMIT') throw new Error(wentOn);
    for (const { idempotency } of answers) idempotency.recorded = true;
    if (row) this.onCommitted(row);
  }
}

/** A read has no commit at which these mistakes would show. */
function checkRead(session: Session, { facts, answers }: Pending): void {
  if (session.hasFailed) throw new Error(wentOn);
  if (facts.length > 0 || answers.size > 0) throw new Error('A read cannot record an event or an answer');
}

function rollBack(client: pg.PoolClient): void {
  client.query('rollback').then(
    () => client.release(),
    (error: Error) => client.release(error),
  );
}

function rethrow(error: unknown): never {
  if (error instanceof Unavailable || !isOutage(error)) throw error;
  throw new Unavailable('The database is unavailable', { cause: error });
}

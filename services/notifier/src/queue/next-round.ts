import type { Transaction } from '@countersign/runtime';
import { and, eq, getTableColumns, inArray, lte, sql } from 'drizzle-orm';
import { Failure } from '../domain/outcome.ts';
import { type Health, healthAfter } from '../domain/retry.ts';
import { deliveries, type DeliveryRow, lanes } from '../schema.ts';
import { leaseMs } from './lanes.ts';
import { type Attempt, recordOutcomes } from './record-outcomes.ts';

export interface Lease {
  lane: string;
  holder: string;
}

/** `reference` is what the provider called this delivery's thread. */
export type DueDelivery = DeliveryRow & { reference: string | null };

/** Providers limit each account, and a mail server its connections. A webhook's endpoint is the tenant's own. */
const atOnce: Partial<Record<string, number>> = { email: 8, slack: 4, sms: 8, pagerduty: 4, servicenow: 4 };
const atOnceForWebhook = 32;

const reference = sql<string | null>`(
  select earlier.message_id from deliveries as earlier
  where deliveries.thread is not null and earlier.request = deliveries.request
    and earlier.thread = deliveries.thread and earlier.message_id is not null
  order by earlier.id desc limit 1)`;

/** Records a lane's last round and takes its next. With nothing to take, it lets the lane go. */
export async function nextRound(
  tx: Transaction,
  { lane, holder }: Lease,
  last: Attempt[],
  goOn: boolean,
): Promise<DueDelivery[]> {
  const [[row]] = await Promise.all([
    tx.db.select().from(lanes).where(eq(lanes.name, lane)).for('update').execute(),
    recordOutcomes(tx, last),
  ]);
  if (row?.holder !== holder) return [];

  const outcomes = last.map(({ outcome }) => outcome);
  const health = healthAfter(row.failures, outcomes);
  if (health.failures > row.failures)
    await giveUpOnOld(
      tx,
      lane,
      outcomes.find((each) => each instanceof Failure),
    );
  // An endpoint that was down is tried with one delivery, until it takes one.
  const most = health.failures > 0 ? 1 : (atOnce[lane] ?? atOnceForWebhook);
  const round = goOn && !row.paused && health.restMs === 0 ? await findDue(tx, lane, most) : [];
  if (round.length === 0) {
    await release(tx, lane, health);
    return [];
  }

  const heldUntil = new Date(tx.now.getTime() + leaseMs);
  await Promise.all([
    tx.db
      .update(lanes)
      .set({ heldUntil, dueAt: heldUntil, failures: health.failures })
      .where(eq(lanes.name, lane)),
    tx.db
      .update(deliveries)
      .set({ attempts: sql`attempts + 1` })
      .where(
        inArray(
          deliveries.id,
          round.map(({ id }) => id),
        ),
      ),
  ]);
  return round.map((delivery) => ({ ...delivery, attempts: delivery.attempts + 1 }));
}

/** At most one of each thread, so that an update never overtakes what it updates. */
async function findDue(tx: Transaction, lane: string, most: number): Promise<DueDelivery[]> {
  const due = await tx.db
    .select({ ...getTableColumns(deliveries), reference })
    .from(deliveries)
    .where(and(eq(deliveries.lane, lane), lte(deliveries.dueAt, sql`now()`)))
    .orderBy(deliveries.dueAt, deliveries.id)
    .limit(most);
  return due.filter(
    ({ thread }, index) => !thread || due.findIndex((each) => each.thread === thread) === index,
  );
}

async function release(tx: Transaction, lane: string, { failures, restMs }: Health): Promise<void> {
  await tx.query(
    `update lanes set holder = null, failures = $2, held_until = $3, due_at = (
       select greatest(due_at, $3) from deliveries where lane = $1 and due_at is not null and not lanes.paused
       order by due_at limit 1)
     where name = $1`,
    [lane, failures, new Date(tx.now.getTime() + restMs)],
  );
}

/** A dead endpoint is tried too seldom for each of its deliveries to get a last attempt of its own. */
async function giveUpOnOld(tx: Transaction, lane: string, failure: Failure | undefined): Promise<void> {
  await tx.query(
    `update deliveries set state = 'failed', failed_at = now(), due_at = null, last_error = $2
     where lane = $1 and due_at is not null and give_up_at <= now()`,
    [lane, failure?.reason],
  );
}

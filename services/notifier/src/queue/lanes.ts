import type { Transaction } from '@countersign/runtime';
import { suspension } from '../domain/outcome.ts';
import { patienceMs } from '../domain/retry.ts';

/** Longer than a round can take. If its replica dies, a lane falls due again after this. */
export const leaseMs = 45_000;

/**
 * Says that lanes have work. One that is held or resting stays so: its holder locks the row before looking
 * for more, so it either sees this transaction's deliveries or has let go before this statement runs.
 */
export async function markDue(tx: Transaction, names: string[]): Promise<void> {
  await tx.query(
    `insert into lanes (tenant_id, name, due_at)
     select $1, name, now() from unnest($2::text[]) as name order by name
     on conflict (tenant_id, name) do update
     set due_at = case when not lanes.paused then greatest(now(), lanes.held_until) end`,
    [tx.tenantId, [...new Set(names)]],
  );
}

export async function takeDueLanes(tx: Transaction, holder: string, most: number): Promise<string[]> {
  const taken = await tx.query<{ name: string }>(
    `update lanes set holder = $1, held_until = now() + $2 * interval '1 ms', due_at = now() + $2 * interval '1 ms'
     where name = any(array(select name from lanes where due_at <= now() order by due_at limit $3 for update skip locked))
     returning name`,
    [holder, leaseMs, most],
  );
  return taken.map(({ name }) => name);
}

/** After an admin has put something right, there is no reason to wait any longer. */
export async function endRest(tx: Transaction, name: string): Promise<void> {
  await tx.query(
    `update lanes set failures = 0, held_until = null, due_at = case when not paused then now() end
     where name = $1 and holder is null`,
    [name],
  );
}

export async function pauseLane(tx: Transaction, name: string): Promise<void> {
  await tx.query(
    `insert into lanes (tenant_id, name, paused) values ($1, $2, true)
     on conflict (tenant_id, name) do update set paused = true, due_at = null`,
    [tx.tenantId, name],
  );
}

/** The time that a delivery spent paused does not count against it. */
export async function resumeLane(tx: Transaction, name: string): Promise<void> {
  await tx.query('update lanes set paused = false, due_at = greatest(now(), held_until) where name = $1', [
    name,
  ]);
  await endRest(tx, name);
  await tx.query(
    `update deliveries set due_at = least(due_at, now()), give_up_at = now() + $2 * interval '1 ms'
     where lane = $1 and due_at is not null`,
    [name, patienceMs],
  );
}

/** Lets go what a suspension held, once every replica's directory is sure to show that it is over. */
export async function endSuspension(tx: Transaction): Promise<void> {
  await tx.query(
    `update lanes set held_until = now() + interval '1 s', due_at = now() + interval '1 s'
     where holder is null and not paused
       and name in (select lane from deliveries where due_at is not null and last_error = $1)`,
    [suspension.reason],
  );
  await tx.query(`update deliveries set give_up_at = now() + $1 * interval '1 ms' where due_at is not null`, [
    patienceMs,
  ]);
}

export async function closeLane(tx: Transaction, name: string): Promise<void> {
  await tx.query('delete from lanes where name = $1', [name]);
  await tx.query(
    `update deliveries set state = 'discarded', due_at = null where lane = $1 and (due_at is not null or state = 'failed')`,
    [name],
  );
}

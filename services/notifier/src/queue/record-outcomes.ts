import type { Transaction } from '@countersign/runtime';
import type { Outcome } from '../domain/outcome.ts';
import { progressOf } from '../domain/retry.ts';
import type { DeliveryRow } from '../schema.ts';

export interface Attempt {
  delivery: DeliveryRow;
  outcome: Outcome;
}

/** A delivery that has ended meanwhile, through a callback or its webhook's deletion, stays as it is. */
export async function recordOutcomes(tx: Transaction, attempts: Attempt[]): Promise<void> {
  if (attempts.length === 0) return;
  const rows = attempts.map(({ delivery, outcome }) => ({
    id: delivery.id,
    ...progressOf(delivery, outcome, tx.now, Math.random()),
  }));
  await tx.query(
    `update deliveries set state = next.state, attempts = next.attempts, message_id = "messageId",
       last_error = "lastError", due_at = "dueAt", sent_at = case when next.state = 'sent' then now() else sent_at end,
       failed_at = case when next.state = 'failed' then now() end
     from json_to_recordset($1) as next (id uuid, state text, attempts int, "messageId" text, "lastError" text,
       "dueAt" timestamptz)
     where deliveries.id = next.id and deliveries.id = any($2) and deliveries.state = 'pending'`,
    [JSON.stringify(rows), rows.map(({ id }) => id)],
  );
}

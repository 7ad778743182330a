import type { Transaction } from '@countersign/runtime';
import type { InboxEntry } from '../domain/projection.ts';

export async function putInboxEntries(tx: Transaction, entries: readonly InboxEntry[]): Promise<void> {
  if (entries.length === 0) return;
  await tx.query(
    `insert into voting.inbox (tenant_id, person, request_id, priority, deadline)
     select $1, * from unnest($2::uuid[], $3::uuid[], $4::smallint[], $5::timestamptz[])
     on conflict (tenant_id, person, request_id) do update set priority = excluded.priority, deadline = excluded.deadline`,
    [
      tx.tenantId,
      entries.map(({ person }) => person),
      entries.map(({ requestId }) => requestId),
      entries.map(({ priority }) => priority),
      entries.map(({ deadline }) => deadline.toISOString()),
    ],
  );
}

export async function deleteInboxEntries(tx: Transaction, entries: readonly InboxEntry[]): Promise<void> {
  if (entries.length === 0) return;
  // Each row is looked up by its key. As a join, the planner may read the whole inbox once for every entry.
  await tx.query(
    `delete from voting.inbox where ctid = any(array(
       select (select ctid from voting.inbox where tenant_id = $1 and person = gone.person and request_id = gone.request_id)
       from unnest($2::uuid[], $3::uuid[]) as gone (person, request_id)))`,
    [tx.tenantId, entries.map(({ person }) => person), entries.map(({ requestId }) => requestId)],
  );
}

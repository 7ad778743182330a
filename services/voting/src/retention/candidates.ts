import type { RetentionClass } from '@countersign/contracts';
import type { Transaction } from '@countersign/runtime';

export interface Search {
  readonly after: string;
  readonly before: Readonly<Record<RetentionClass, string>>;
  readonly limit: number;
}

/** One call looks at no more requests than this, so a page may be empty and still have a next. */
const mostExamined = 5000;
/** A page ends with the request that takes it past this. */
const mostBytes = 4 * 1024 * 1024;

// It starts from the events, because a deleted draft has no other row.
const query = `
  select first.request_id as id, case
    when first.at < cutoff.at and coalesce(projected.state not in ('pending', 'approved', 'applying'), true) then (
      select sum(octet_length(data::text) + coalesce(octet_length(body), 0)) from voting.request_events
      where tenant_id = $1 and request_id = first.request_id having max(at) < cutoff.at)
    end as bytes
  from (select request_id, at from voting.request_events
        where tenant_id = $1 and request_id > $2 and sequence = 1 order by request_id limit ${mostExamined}) as first
  left join lateral (
    select state, retention from voting.requests where tenant_id = $1 and id = first.request_id limit 1) as projected on true,
  lateral (select ($3::jsonb ->> coalesce(projected.retention, 'standard'))::timestamptz as at) as cutoff
  order by first.request_id`;

/** The next requests that seem to have expired, going by their projections, and where to carry on from. */
export async function findCandidates(
  tx: Transaction,
  { after, before, limit }: Search,
): Promise<{ ids: string[]; next: string | null }> {
  const rows = await tx.query<{ id: string; bytes: number | null }>(query, [tx.tenantId, after, before]);
  const ids: string[] = [];
  let total = 0;
  for (const { id, bytes } of rows) {
    if (bytes === null) continue;
    ids.push(id);
    total += bytes;
    if (ids.length === limit || total > mostBytes) return { ids, next: id };
  }
  return { ids, next: rows[mostExamined - 1]?.id ?? null };
}

import type { Transaction } from '@countersign/runtime';
import {
  describe,
  type Description,
  type InboxEntry,
  inboxOf,
  isDescribedAlike,
  type Status,
  statusOf,
} from '../domain/projection.ts';
import type { Request } from '../domain/request.ts';

/** A request as the projections have it, if they have it at all, and as they should have it. */
export interface Change {
  readonly before: Request | undefined;
  readonly after: Request;
}

/** Brings `requests` and `inbox` into line with some changes, in one round trip, writing only what differs. */
export async function project(tx: Transaction, changes: readonly Change[]): Promise<void> {
  const whole: (Status & Description)[] = [];
  const moved: Status[] = [];
  const deleted: string[] = [];
  const arrived: InboxEntry[] = [];
  const left: InboxEntry[] = [];

  for (const { before, after } of changes) {
    if (after.deleted) deleted.push(after.id);
    else if (before && isDescribedAlike(before, after)) moved.push(statusOf(after));
    else whole.push({ ...statusOf(after), ...describe(after) });

    const earlier = new Map((before ? inboxOf(before) : []).map((entry) => [entry.person, entry]));
    for (const entry of inboxOf(after)) {
      const was = earlier.get(entry.person);
      earlier.delete(entry.person);
      if (was?.priority !== entry.priority || was.deadline.getTime() !== entry.deadline.getTime())
        arrived.push(entry);
    }
    left.push(...earlier.values());
  }

  const run = (statement: string, rows: readonly unknown[]): Promise<unknown> | undefined =>
    rows.length > 0 ? tx.query(statement, [tx.tenantId, JSON.stringify(rows)]) : undefined;
  await Promise.all([
    run(putRequests, whole),
    run(moveRequests, moved),
    run(deleteRequests, deleted),
    run(putInboxEntries, arrived),
    run(deleteInboxEntries, left),
  ]);
}

const statusTypes: Record<keyof Status, string> = {
  id: 'uuid',
  sequence: 'int',
  state: 'text',
  voters: 'uuid[]',
  deadline: 'timestamptz',
  missedDeadline: 'boolean',
  decision: 'text',
  decidedAt: 'timestamptz',
  waitsFor: 'uuid',
  executableAt: 'timestamptz',
};

const descriptionTypes: Record<keyof Description, string> = {
  action: 'text',
  title: 'text',
  requester: 'uuid',
  chain: 'uuid[]',
  parentId: 'uuid',
  payload: 'jsonb',
  resources: 'text[]',
  policies: 'text[]',
  priority: 'smallint',
  riskScore: 'float8',
  approvers: 'uuid[]',
  executors: 'uuid[]',
  createdAt: 'timestamptz',
  submittedAt: 'timestamptz',
};

/** The parts of a statement that reads rows with these fields from the JSON in `$2`. */
function rowsOf(types: Record<string, string>): {
  source: string;
  columns: string;
  from(row: string): string;
} {
  const fields = Object.entries(types).map(([field, type]) => ({
    field,
    type,
    column: field.replaceAll(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`),
  }));
  return {
    source: `json_to_recordset($2) as given (${fields.map(({ field, type }) => `"${field}" ${type}`).join()})`,
    columns: fields.map(({ column }) => column).join(),
    from: (row) =>
      fields.map(({ field, column }) => (row === 'given' ? `given."${field}"` : `${row}.${column}`)).join(),
  };
}

const full = rowsOf({ ...statusTypes, ...descriptionTypes });
const status = rowsOf(statusTypes);
const entries = rowsOf({ person: 'uuid', requestId: 'uuid', priority: 'smallint', deadline: 'timestamptz' });

const putRequests = `
  insert into voting.requests (tenant_id, ${full.columns}) select $1, given.* from ${full.source}
  on conflict (tenant_id, id) do update set (${full.columns}) = (${full.from('excluded')})`;

const moveRequests = `
  update voting.requests set (${status.columns}) = (${status.from('given')})
  from ${status.source} where tenant_id = $1 and requests.id = given.id`;

const deleteRequests = `
  delete from voting.requests where tenant_id = $1 and id in (select json_array_elements_text($2)::uuid)`;

const putInboxEntries = `
  insert into voting.inbox (tenant_id, ${entries.columns}) select $1, given.* from ${entries.source}
  on conflict (tenant_id, person, request_id) do update set priority = excluded.priority, deadline = excluded.deadline`;

const deleteInboxEntries = `
  delete from voting.inbox using ${entries.source}
  where tenant_id = $1 and inbox.person = given.person and inbox.request_id = given."requestId"`;

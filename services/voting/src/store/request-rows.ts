import type { Transaction } from '@countersign/runtime';
import type { Description, Status } from '../domain/projection.ts';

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
  owner: 'text',
  requester: 'uuid',
  chain: 'uuid[]',
  parentId: 'uuid',
  payload: 'jsonb',
  resources: 'text[]',
  policies: 'text[]',
  priority: 'smallint',
  riskScore: 'float8',
  retention: 'text',
  approvers: 'uuid[]',
  executors: 'uuid[]',
  createdAt: 'timestamptz',
  submittedAt: 'timestamptz',
};

const whole = rowsWith({ ...statusTypes, ...descriptionTypes });
const status = rowsWith(statusTypes);

const put = `
  insert into voting.requests (tenant_id, ${whole.columns.join()}) select $1, given.* from ${whole.source}
  on conflict (tenant_id, id) do update set ${whole.assignmentsFrom('excluded')}`;

// The ids are given twice. With the join alone, the planner may read every row of the tenant.
const move = `
  update voting.requests set ${status.assignmentsFrom('given')} from ${status.source}
  where tenant_id = $1 and requests.id = any($3) and requests.id = given.id`;

export async function putRequests(tx: Transaction, rows: readonly (Status & Description)[]): Promise<void> {
  if (rows.length > 0) await tx.query(put, [tx.tenantId, JSON.stringify(rows)]);
}

/** Leaves the description alone, which may hold a large payload. */
export async function moveRequests(tx: Transaction, rows: readonly Status[]): Promise<void> {
  if (rows.length > 0) await tx.query(move, [tx.tenantId, JSON.stringify(rows), rows.map(({ id }) => id)]);
}

export async function deleteRequests(tx: Transaction, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  await tx.query('delete from voting.requests where tenant_id = $1 and id = any($2)', [tx.tenantId, ids]);
}

/** The parts of a statement that reads rows with these fields, as the table `given`, from the JSON in `$2`. */
function rowsWith(types: Record<string, string>): {
  columns: string[];
  source: string;
  assignmentsFrom(table: string): string;
} {
  const fields = Object.entries(types).map(([field, type]) => `"${field}" ${type}`);
  const columns = Object.keys(types).map((field) =>
    field.replaceAll(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`),
  );
  return {
    columns,
    source: `rows from (json_to_recordset($2) as (${fields.join()})) as given (${columns.join()})`,
    assignmentsFrom: (table) =>
      columns
        .filter((column) => column !== 'id')
        .map((column) => `${column} = ${table}.${column}`)
        .join(),
  };
}

import { serviceNames } from '@countersign/contracts';
import { loadService } from '@countersign/launcher/definitions';
import { roleName, schemaName } from '@countersign/runtime';
import { useSystem } from '@countersign/test-kit';
import pg from 'pg';
import { describe, expect, test } from 'vitest';

const system = useSystem();
const [ours, theirs] = [crypto.randomUUID(), crypto.randomUUID()];

const tablesOf = (service) =>
  system.sql(
    `select oid::regclass::text as name, relname, relrowsecurity and relforcerowsecurity as forced,
       exists (select from pg_attribute where attrelid = class.oid and attname = 'tenant_id') as "hasTenant"
     from pg_class as class where relnamespace = $1::regnamespace and relkind in ('r', 'p', 'v', 'm', 'f') and not relispartition`,
    [schemaName(service)],
  );
const tenantTablesOf = async (service) => (await tablesOf(service)).filter(({ hasTenant }) => hasTenant);

const samples = {
  uuid: 'gen_random_uuid()',
  'timestamp with time zone': 'now()',
  date: 'now()',
  boolean: 'true',
  json: `'{}'`,
  jsonb: `'{}'`,
  ARRAY: `'{}'`,
};

/** An insert of one made-up row, whatever the table's columns. */
async function insertInto({ name }, tenant) {
  const columns = await system.sql(
    `select quote_ident(column_name) as column, data_type from information_schema.columns
     where table_schema || '.' || table_name = $1 and is_nullable = 'NO' and column_default is null and is_identity = 'NO'`,
    [name],
  );
  const values = columns.map(({ column, data_type }) =>
    column === 'tenant_id' ? `'${tenant}'` : (samples[data_type] ?? `'1'`),
  );
  return `insert into ${name} (${columns.map(({ column }) => column).join()}) values (${values.join()})`;
}

/** Runs statements in a transaction that is never committed. Each gives its row count, or its SQLSTATE. */
async function withTransaction(url, work) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query('begin');
  const attempt = async (statement) => {
    await client.query('savepoint attempt');
    return client.query(statement).then(
      ({ rowCount }) => rowCount,
      async ({ code }) => (await client.query('rollback to attempt'), code),
    );
  };
  try {
    await work(attempt);
  } finally {
    await client.end();
  }
}

const denied = '42501';

describe.for(serviceNames)('%s', (service) => {
  test('every table belongs to tenants, under forced row-level security, with the tenant in each key', async () => {
    const tables = await tablesOf(service);
    expect(tables.length).toBeGreaterThan(4);
    expect(tables.filter(({ hasTenant, forced }) => !hasTenant || !forced)).toEqual([]);

    // A unique key ignores row-level security, so one without the tenant would tell of other tenants' rows.
    const keys = await system.sql(
      `select indexdef from pg_indexes where schemaname = $1 and indexdef like 'CREATE UNIQUE%' and indexdef not like '%tenant_id%'`,
      [schemaName(service)],
    );
    expect(keys).toEqual([]);
  });

  test('in every table, a row is seen and written by its tenant alone', async () => {
    for (const table of await tenantTablesOf(service)) {
      await withTransaction(system.postgres.url, async (attempt) => {
        const select = () => attempt(`select from ${table.name}`);
        const enter = (tenant) => attempt(`set local countersign.tenant = '${tenant}'`);
        // The made-up row has no parents for its foreign keys.
        await attempt('set local session_replication_role = replica');
        expect(await attempt(await insertInto(table, ours)), table.name).toBe(1);
        await attempt(`set local role ${roleName(service)}`);

        const seen = { unset: await select() };
        await enter('');
        seen.reset = await select();
        await enter(theirs);
        seen.another = await select();
        seen.planted = await attempt(await insertInto(table, ours));
        await enter(ours);
        seen.own = await select();
        seen.givenAway = await attempt(`update ${table.name} set tenant_id = '${theirs}'`);
        expect(seen, table.name).toEqual({
          unset: 0,
          reset: 0,
          another: 0,
          planted: denied,
          own: 1,
          givenAway: denied,
        });
      });
    }
  });

  test('its role cannot get round row-level security, or read another schema', async () => {
    const others = serviceNames.filter((other) => other !== service);
    const statements = [
      `alter role ${roleName(service)} bypassrls`,
      `create table ${schemaName(service)}.own ()`,
      `set role ${new URL(system.postgres.url).username}`,
      ...others.map((other) => `set role ${roleName(other)}`),
      ...others.map((other) => `select ${schemaName(other)}.due_outbox()`),
      ...(await Promise.all(others.map(tablesOf))).flat().map(({ name }) => `select from ${name}`),
      ...(await tenantTablesOf(service)).flatMap(({ name }) => [
        `alter table ${name} disable row level security`,
        `alter table ${name} no force row level security`,
        `drop policy tenant on ${name}`,
        `truncate ${name}`,
        `set row_security = off; select from ${name}`,
      ]),
    ];
    await withTransaction(system.databaseUrl(service), async (attempt) => {
      for (const statement of statements) expect(await attempt(statement), statement).toBe(denied);
    });
  });
});

test('event and log tables refuse UPDATE, DELETE and TRUNCATE with an error, even from their owner', async () => {
  const definitions = await Promise.all(serviceNames.map(loadService));
  const tables = definitions.flatMap(({ name, appendOnly = [] }) =>
    appendOnly.map((table) => `${schemaName(name)}.${table}`),
  );
  expect(tables).toEqual(expect.arrayContaining(['voting.request_events', 'audit.leaves']));

  for (const table of tables) {
    await withTransaction(system.postgres.url, async (attempt) => {
      for (const statement of [
        `update ${table} set tenant_id = tenant_id`,
        `delete from ${table}`,
        `truncate ${table} cascade`,
      ]) {
        expect(await attempt(statement), statement).toBe(denied);
      }
    });
  }
});

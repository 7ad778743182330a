import { useSystem } from '@countersign/test-kit';
import pg from 'pg';
import { expect, test } from 'vitest';
import { caughtUp, deliver, someEvents, withRequest } from '../../test/fixtures.ts';

const system = useSystem();

/** As the service's own role, which is all that someone who subverted the service would have. */
async function asService(tenantId: string, statement: string) {
  const client = new pg.Client(system.databaseUrl('audit'));
  await client.connect();
  await client.query(`set countersign.tenant = '${tenantId}'`);
  return client.query(statement).finally(() => client.end());
}

const partitions = async () =>
  (
    await system.sql<{ name: string }>(
      `select inhrelid::regclass::text as name from pg_inherits where inhparent = 'audit.leaves'::regclass`,
    )
  ).map(({ name }) => name);

test("the service's role removes only its tenant's rows, and only those past the floor", async () => {
  const [tenant, other] = [await system.tenant(), await system.tenant()];
  const { length: first } = await caughtUp(system, tenant);
  const aged = (days: number) =>
    someEvents(tenant, 1, { time: new Date(Date.now() - days * 86_400_000).toISOString() });
  await deliver(system, tenant, [...aged(31), ...aged(29)]);
  const left = async () =>
    (await asService(tenant.id, `select from leaves where index >= ${first}`)).rowCount;

  await expect(asService(tenant.id, `select remove_leaves('{${first},${first + 1}}')`)).rejects.toThrow(
    /at least 30 days/,
  );
  await expect(asService(tenant.id, `set countersign.removing = 'on'; delete from leaves`)).rejects.toThrow(
    /permission denied/,
  );
  await asService(other.id, `select remove_leaves('{${first}}')`);
  expect(await left()).toBe(2);
  await asService(tenant.id, `select remove_leaves('{${first}}')`);
  expect(await left()).toBe(1);
});

test("a new row lands in its quarter's partition, which the service's role cannot reach directly", async () => {
  const tenant = await system.tenant();
  await caughtUp(system, tenant);
  const homes = await system.sql(
    `select distinct tableoid::regclass::text = 'audit.leaves_' || to_char(at at time zone 'utc', 'YYYY"q"Q') as right
     from audit.leaves where tenant_id = $1`,
    [tenant.id],
  );
  expect(homes).toEqual([{ right: true }]);
  for (const name of await partitions()) {
    await expect(asService(tenant.id, `select from ${name}`)).rejects.toThrow(/permission denied/);
  }
});

test('a table that is partitioned by a UUIDv7 puts a row in the quarter of its id', async () => {
  const { id } = await withRequest(system);
  const homes = await system.sql(
    'select distinct tableoid::regclass::text as name from voting.request_events where request_id = $1',
    [id],
  );
  const made = new Date(Number.parseInt(id.replaceAll('-', '').slice(0, 12), 16));
  const quarter = `${made.getUTCFullYear()}q${Math.floor(made.getUTCMonth() / 3) + 1}`;
  expect(homes).toEqual([{ name: `voting.request_events_${quarter}` }]);
});

test('a past partition is dropped once it is empty, and not before', async () => {
  const tenant = await system.tenant();
  await system.sql(`
    create table audit.leaves_2001q1 partition of audit.leaves for values from ('2001-01-01Z') to ('2001-04-01Z');
    create table audit.leaves_2001q2 partition of audit.leaves for values from ('2001-04-01Z') to ('2001-07-01Z')`);
  await deliver(system, tenant, someEvents(tenant, 1, { time: '2001-05-01T00:00:00Z' }));
  const before = await partitions();
  await asService(tenant.id, 'select keep_partitions()');
  expect((await partitions()).toSorted()).toEqual(
    before.filter((name) => name !== 'audit.leaves_2001q1').toSorted(),
  );
});

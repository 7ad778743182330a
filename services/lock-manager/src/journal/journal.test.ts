import { randomUUID } from 'node:crypto';
import { eventually, useSystem } from '@countersign/test-kit';
import { expect, it } from 'vitest';
import { holdMany } from '../../test/hold-many.ts';
import { check, list, queue, take, writing } from '../../test/lock-client.ts';

const system = useSystem({ services: ['policy', 'gateway', 'lock-manager'] });
const held = 5000;

/** A connection is sure to have reported its reads only once it has closed. */
async function rowsReadSoFar(): Promise<number> {
  await system.stopService('lock-manager');
  const connections = () =>
    system.sql(`select from pg_stat_activity where application_name = 'countersign-lock-manager'`);
  await eventually('its connections have closed', async () => (await connections()).length === 0);
  const [row] = await system.sql<{ read: string }>(
    `select sum(pg_stat_get_tuples_returned(oid)) as read from pg_class
     where relnamespace = 'lock_manager'::regnamespace and relname ~ '^(leases|claims)'`,
  );
  await system.startService('lock-manager');
  return Number(row!.read);
}

it.each([
  ['knows only a small tenant', 3],
  ['knows only other large tenants', held],
  ['knows this tenant', 0],
])("reads nothing like all of a tenant's leases, when the planner %s", async (_, others) => {
  await system.sql(`alter table lock_manager.leases set (autovacuum_enabled = false);
    alter table lock_manager.claims set (autovacuum_enabled = false)`);
  const analyse = () => system.sql('analyze lock_manager.leases, lock_manager.claims');
  if (others > 0) await holdMany(system, await system.tenant(), others).then(analyse);
  const tenant = await system.tenant();
  const { admin } = tenant;
  await holdMany(system, tenant, held);
  if (others === 0) await analyse();
  const first = await take(admin, [writing('a')]);
  const before = await rowsReadSoFar();

  await admin.ok(
    'POST',
    '/locks',
    { resources: [writing('b'), writing('c')] },
    { 'idempotency-key': randomUUID() },
  );
  await admin.refused('locked', 'POST', '/locks', { resources: [writing('a')] });
  await admin.ok('POST', `/locks/${first.id}/heartbeat`);
  await check(admin, writing('a'), first.fencingToken);
  await list(admin, { resource: 'db/a' });
  const waiter = await queue(admin, [writing('a')]);
  await admin.ok('DELETE', `/locks/${first.id}`);
  await waiter.answer;

  const read = (await rowsReadSoFar()) - before;
  expect(read).toBeGreaterThan(0);
  expect(read).toBeLessThan(held / 2);
});

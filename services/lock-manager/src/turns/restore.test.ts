import { execFile } from 'node:child_process';
import { rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { leaseLimits } from '@countersign/contracts';
import { eventually, type TestTenant, useSystem } from '@countersign/test-kit';
import { describe, expect, it } from 'vitest';
import { check, eventsOf, list, take, writing } from '../../test/lock-client.ts';
import { withRedis } from '../../test/redis.ts';

const system = useSystem({ services: ['policy', 'gateway', 'lock-manager'] });

async function whilePostgresIsStopped(tenant: TestTenant, work: () => Promise<unknown>): Promise<void> {
  await system.postgres.stop();
  await work();
  await system.postgres.start();
  await eventually(
    'the services have their database',
    async () => (await tenant.admin.send('GET', '/locks')).ok,
  );
}

/** Each gives a function that puts the database back as it is now. */
const backups = {
  async files(tenant: TestTenant) {
    const [data, copy] = [join(system.dir, 'postgres'), join(system.dir, 'backup')];
    await whilePostgresIsStopped(tenant, () => promisify(execFile)('cp', ['-a', data, copy]));
    return () =>
      whilePostgresIsStopped(tenant, () => rm(data, { recursive: true }).then(() => rename(copy, data)));
  },
  async dump({ id }: TestTenant) {
    const tables = ['ledgers', 'leases', 'claims'].map((name) => `lock_manager.${name}`);
    const dumps = await Promise.all(
      tables.map((table) =>
        system.sql<{ rows: string }>(
          `select json_agg(t)::text as rows from ${table} t where tenant_id = $1`,
          [id],
        ),
      ),
    );
    return async () => {
      for (const [index, table] of tables.entries()) {
        await system.sql(`delete from ${table} where tenant_id = $1`, [id]);
        await system.sql(`insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [
          dumps[index]![0]!.rows,
        ]);
      }
    };
  },
};

async function leaveRedis(): Promise<void> {}

async function loseRedis(): Promise<void> {
  await withRedis(system.redis, (redis) => redis.flushall());
}

async function declareRestore(): Promise<void> {
  await loseRedis();
  await system.stopService('lock-manager');
  await system.startService('lock-manager', { COUNTERSIGN_RESTORED_AT: new Date().toISOString() });
}

describe('a Postgres that was moved and lost nothing', () => {
  it('goes on granting', async () => {
    const tenant = await system.tenant();
    const held = await take(tenant.admin, [writing('a')]);
    await (
      await backups.dump(tenant)
    )();

    await take(tenant.admin, [writing('b')]);
    await tenant.admin.ok('POST', `/locks/${held.id}/heartbeat`);
    expect(await eventsOf(tenant, 'lock-journal.restored')).toEqual([]);
  });
});

describe('a Postgres restored from a backup', () => {
  it('is noticed even if it takes turns before Redis is back', async () => {
    const tenant = await system.tenant();
    const held = await take(tenant.admin, [writing('a')]);
    const restore = await backups.files(tenant);
    await take(tenant.admin, [writing('b')]);
    await restore();
    await withRedis(system.redis, async (redis) => {
      await redis.call('CLIENT', 'PAUSE', 50_000, 'WRITE');
      await tenant.admin.ok('POST', `/locks/${held.id}/heartbeat`);
      await redis.call('CLIENT', 'UNPAUSE');
    });

    const { ok } = await tenant.admin.send('POST', '/locks', { resources: [writing('b')], wait: '30s' });
    expect([ok, (await eventsOf(tenant, 'lock-journal.restored')).length]).toEqual([false, 1]);
  });

  it.each([
    ['from its files, which Redis notices', 'files', leaveRedis],
    ['from a dump, with Redis lost too', 'dump', loseRedis],
    ['from its files, with Redis lost too, as the operator declares', 'files', declareRestore],
  ] as const)('grants nothing until the longest lease would have lapsed: %s', async (_, kind, afterwards) => {
    const tenant = await system.tenant();
    const { admin } = tenant;
    const revived = await take(admin, [writing('a')]);
    const restore = await backups[kind](tenant);
    await admin.ok('DELETE', `/locks/${revived.id}`);
    const forgotten = await take(admin, [writing('a'), writing('b')], { ttl: '1h' });
    await restore();
    await afterwards();

    expect(await check(admin, writing('a'), revived.fencingToken)).toMatchObject({ current: false });
    await admin.refused('not-found', 'POST', `/locks/${forgotten.id}/heartbeat`);
    const { retryAfter } = await admin.refused('unavailable', 'POST', '/locks', {
      resources: [writing('b')],
      wait: '1s',
    });
    expect(retryAfter).toBeLessThanOrEqual(leaseLimits.longestTtlMs / 1000);
    expect(await list(admin)).toEqual([]);
    const [event, ...repeats] = await eventsOf(tenant, 'lock-journal.restored');
    expect(Date.parse((event!.data as { pausedUntil: string }).pausedUntil)).toBeGreaterThan(
      Date.parse(forgotten.expiresAt),
    );
    expect(repeats).toEqual([]);

    await system.sql(
      `update lock_manager.ledgers set paused_until = now(),
         lineage = split_part(lineage, '/', 1) || '/' || pg_current_xact_id()::xid where tenant_id = $1`,
      [tenant.id],
    );
    expect((await take(admin, [writing('a')])).fencingToken).toBeGreaterThan(forgotten.fencingToken);
  });
});

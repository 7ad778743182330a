import type { Server } from '@countersign/launcher/servers';
import { eventually, type TestTenant, useSystem } from '@countersign/test-kit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { type Life, violationsIn } from '../../test/history.ts';
import { take, writing } from '../../test/lock-client.ts';
import { runRandomCallers } from '../../test/random-callers.ts';
import { startRedisCluster, withRedis } from '../../test/redis.ts';

const system = useSystem({ services: ['policy', 'gateway', 'lock-manager'] });
const crowd = { callers: 8, visitsEach: 25 };
const flush = (redis: Server): Promise<unknown> => withRedis(redis, (client) => client.flushall());

/** A history in which little happened would pass any check. */
function verdictOn(history: Life[]) {
  const granted = history.filter(({ token }) => token !== undefined);
  const handedOff = granted.filter(({ askedAt, grantedAt }) => askedAt < grantedAt);
  return { violations: violationsIn(history), eventful: granted.length > 30 && handedOff.length > 10 };
}

const sound = { violations: [], eventful: true };

describe('random callers', () => {
  it('never overlap, get rising tokens, and are served in order', async () => {
    const history = await runRandomCallers(await system.tenant(), { seed: 1, ...crowd });
    expect(verdictOn(history)).toEqual(sound);
  });

  it('are caught out when both Redis and the journal are made to forget a lease', async () => {
    const tenant = await system.tenant();
    const forgotten = await take(tenant.admin, [writing('a')]);
    await system.sql('delete from lock_manager.claims where tenant_id = $1', [tenant.id]);
    await system.sql('delete from lock_manager.leases where tenant_id = $1', [tenant.id]);
    await flush(system.redis);

    const violations = violationsIn(await runRandomCallers(tenant, { seed: 2, callers: 4, visitsEach: 8 }));
    expect(new Set(violations.map(({ rule, first }) => `${rule} with ${first}`))).toEqual(
      new Set([`overlap with ${forgotten.id}`]),
    );
  });

  it('fare the same with two replicas, while Redis is killed and flushed', async () => {
    const second = await system.startService('lock-manager');
    onTestFinished(() => second.stop());
    let meddling: Promise<unknown> = Promise.resolve();
    const restart = (): Promise<unknown> => system.redis.kill().then(() => system.redis.start());
    const meddle = (visit: number) => {
      if (visit % 10 !== 0) return undefined;
      return (meddling = meddling.then(() => (visit % 70 === 0 ? restart() : flush(system.redis))));
    };

    const tenant = await system.tenant();
    expect(verdictOn(await runRandomCallers(tenant, { seed: 3, ...crowd, meddle }))).toEqual(sound);
    expect(await system.sql('select from lock_manager.ledgers where paused_until is not null')).toEqual([]);
  });

  it('fare the same on a Redis Cluster of three nodes', async () => {
    const nodes = await startRedisCluster(system.dir);
    await system.stopService('lock-manager');
    await system.startService('lock-manager', { REDIS_URL: nodes[0]!.url, REDIS_CLUSTER: 'true' });
    onTestFinished(async () => {
      await system.stopService('lock-manager');
      await Promise.all([...nodes.map((node) => node.stop()), system.startService('lock-manager')]);
    });

    const tenants: TestTenant[] = [];
    await eventually('every node has a tenant', async () => {
      const tenant = await system.tenant();
      await take(tenant.admin, [writing('a'), writing('{b}'), writing('{c}')], { wait: '30s' });
      tenants.push(tenant);
      const sizes = await Promise.all(nodes.map((node) => withRedis(node, (redis) => redis.dbsize())));
      return sizes.every((size) => size > 0);
    });
    for (const { admin } of tenants)
      await admin.refused('locked', 'POST', '/locks', { resources: [writing('{c}')] });

    const meddle = (visit: number) => (visit % 50 === 0 ? Promise.all(nodes.map(flush)) : undefined);
    expect(verdictOn(await runRandomCallers(await system.tenant(), { seed: 4, ...crowd, meddle }))).toEqual(
      sound,
    );
  });
});

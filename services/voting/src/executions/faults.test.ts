import { randomUUID } from 'node:crypto';
import { type Caller, lockManager, type RequestView, type StartedExecution } from '@countersign/contracts';
import { eventually, useSystem } from '@countersign/test-kit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Workshop } from '../../test/executing.ts';

const system = useSystem({ services: ['policy', 'gateway', 'lock-manager', 'voting'] });

async function restart(name: 'voting' | 'lock-manager'): Promise<void> {
  await system.stopService(name);
  await system.startService(name);
}

/** Leaves what a kill between the lease and the commit leaves: voting writes nothing, and cleans nothing up. */
async function dieBeforeCommit({ bot }: Workshop, { id, digest }: RequestView, headers = {}): Promise<void> {
  await system.sql(`
    create function voting.die() returns trigger language plpgsql as $$ begin raise admin_shutdown; end $$;
    create trigger die before insert on voting.execution_states execute function voting.die()`);
  await bot.refused('unavailable', 'POST', `/requests/${id}/executions`, { digest, ttl: '1h' }, headers);
  await system.stopService('voting');
  await system.sql('drop function voting.die() cascade');
  await system.startService('voting');
}

function asExecutor({ tenant, bot }: Workshop): { tenantId: string; caller: Caller } {
  return { tenantId: tenant.id, caller: { id: bot.id, kind: 'agent', roles: [] } };
}

describe('when voting dies between taking the lease and starting', () => {
  it('a retry with the same key starts on that very lease', async () => {
    const shop = await Workshop.open(system);
    const request = await shop.approved();
    const headers = { 'idempotency-key': randomUUID() };
    await dieBeforeCommit(shop, request, headers);
    const [orphan] = await shop.leases('held');

    const retry = () =>
      shop.bot.ok<StartedExecution>(
        'POST',
        `/requests/${request.id}/executions`,
        { digest: request.digest, ttl: '1h' },
        headers,
      );
    const execution = await retry();
    expect(execution).toMatchObject({ id: orphan!.id, attempt: 1 });
    await Promise.all([restart('voting'), restart('lock-manager')]);
    expect(await retry()).toEqual(execution);
    expect((await shop.complete(execution)).state).toBe('completed');
  });

  it('the lease is given back long before it would lapse, and the approval is still good', async () => {
    const shop = await Workshop.open(system);
    const request = await shop.approved();
    await dieBeforeCommit(shop, request);
    expect(await shop.leases('held')).toHaveLength(1);

    expect(await shop.start(request, { wait: '50s' })).toMatchObject({ attempt: 1 });
    expect(await shop.timesThat('request.lapsed')).toBe(0);
  });
});

describe('when the lease ends while voting is slow to start on it', () => {
  it('nothing is left running without a lease', async () => {
    const shop = await Workshop.open(system);
    const request = await shop.approved();
    await system.sql(`
      create table public.gate as select false as open; grant select on public.gate to public;
      create function voting.dawdle() returns trigger language plpgsql as $$ begin
        -- Only a start puts this condition.
        while current_query() like '%known.state = ''leased''%' and not (select open from public.gate)
          loop perform pg_sleep(0.02); end loop;
        return new;
      end $$;
      create trigger dawdle before insert on voting.execution_states for each row execute function voting.dawdle()`);
    onTestFinished(async () => {
      await system.sql('drop function voting.dawdle() cascade');
    });
    const starting = shop.bot.send('POST', `/requests/${request.id}/executions`, { digest: request.digest });

    const { id } = await eventually('the lease is held', async () => (await shop.leases('held'))[0]);
    await shop.tenant.admin.ok('POST', `/locks/${id}/force-release`, { reason: 'by mistake' });
    const ended = () =>
      system.sql(`select from voting.execution_states where id = $1 and state = 'ended'`, [id]);
    await eventually('voting has heard', async () => (await ended()).length);
    await system.sql('update public.gate set open = true');

    expect([(await starting).code, (await shop.read(request)).state]).toEqual(['lease-lost', 'approved']);
  });
});

describe('when voting dies between closing the lease and finishing', () => {
  it("voting finishes from the lease's event, with the whole report", async () => {
    const shop = await Workshop.open(system);
    const request = await shop.approved();
    const { id } = await shop.start(request);
    await system.stopService('voting');
    const report = { outcome: 'failed' as const, result: { error: 'declined' }, rolledBack: true };
    await system.call(lockManager.closeExecutionLease, { id, report }, asExecutor(shop));

    await system.startService('voting');
    expect((await shop.reaching('failed', request)).execution).toMatchObject(report);
    const failed = (await shop.tenant.events()).filter(
      ({ type }) => type === 'countersign.request.failed.v1',
    );
    expect(failed).toMatchObject([{ actorid: shop.bot.id }]);
  });
});

describe('an approval that is delivered twice, with a restart between', () => {
  it('is executed once', async () => {
    const shop = await Workshop.open(system, { retries: 1 });
    const request = await shop.approved();
    const execution = await shop.start(request);
    const deliverAgain = async () => {
      await Promise.all([restart('voting'), restart('lock-manager')]);
      await shop.bot.refused('invalid-state', 'POST', `/requests/${request.id}/executions`, {
        digest: request.digest,
      });
    };

    await deliverAgain();
    await shop.complete(execution);
    await deliverAgain();
    expect(await shop.timesThat('request.applying')).toBe(1);
  });
});

describe('while the lock manager is down', () => {
  it('a start is refused and spends nothing, and a held lease is there when it returns', async () => {
    const shop = await Workshop.open(system);
    const execution = await shop.start(await shop.approved());
    const next = await shop.approved({ resources: [] });
    await system.stopService('lock-manager');
    await shop.bot.refused('unavailable', 'POST', `/requests/${next.id}/executions`, { digest: next.digest });

    await system.startService('lock-manager');
    expect((await shop.complete(execution)).state).toBe('completed');
    expect(await shop.start(next)).toMatchObject({ attempt: 1 });
  });
});

describe('while Redis is down', () => {
  it('submitting, voting, heartbeats and completions go on, and a start waits for its return', async () => {
    const shop = await Workshop.open(system);
    const execution = await shop.start(await shop.approved());
    const ann = await shop.tenant.principal('ann');
    await shop.tenant.policy('review', {
      match: { action: '*' },
      stages: [{ name: 'ann', approvers: { users: ['ann'] } }],
    });
    await system.redis.kill();

    const next = await shop.approved();
    expect(await ann.ok('POST', `/requests/${next.id}/votes`, { decision: 'approve' })).toMatchObject({
      state: 'approved',
    });
    await shop.bot.refused('unavailable', 'POST', `/requests/${next.id}/executions`, { digest: next.digest });
    const starting = shop.start(next, { wait: '50s' });
    await shop.waiters(1);
    await shop.bot.ok('POST', `/executions/${execution.id}/heartbeat`);
    expect((await shop.complete(execution)).state).toBe('completed');

    await system.redis.start();
    expect((await starting).fencingToken).toBeGreaterThan(execution.fencingToken);
  });
});

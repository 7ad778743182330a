import { type Caller, executions, type Lease, type Output } from '@countersign/contracts';
import { type Actor, useSystem } from '@countersign/test-kit';
import { describe, expect, it } from 'vitest';
import { account, Workshop } from '../../test/executing.ts';

const system = useSystem();

function pull(worker: Actor, terms: object = {}): Promise<Output<typeof executions.pullExecution>> {
  return worker.ok('POST', '/executions/next', { actions: ['*'], ttl: '10m', ...terms });
}

describe('a worker that pulls', () => {
  it('gets the oldest request that matches its globs, already started', async () => {
    const shop = await Workshop.open(system);
    const requests = [];
    for (const action of ['deploy.web', 'payments.refund', 'vm.create'])
      requests.push(await shop.approved({ action, resources: [] }));
    const terms = { actions: ['VM.*', 'payments.*'] };

    for (const { id } of requests.slice(1)) {
      expect(await pull(shop.bot, terms)).toMatchObject({
        execution: { requestId: id },
        request: { id, state: 'applying' },
      });
    }
    expect(await pull(shop.bot, { ...terms, wait: '100ms' })).toEqual({ execution: null, request: null });
  });

  it('gets only what it may execute', async () => {
    const shop = await Workshop.open(system, { by: { roles: ['treasury'] } });
    const teller = await shop.tenant.principal('teller', { roles: ['treasury'] });
    const runner = await shop.tenant.principal('runner', { roles: ['executor'] });
    const { id } = await shop.approved();

    for (const worker of [shop.bot, runner, shop.tenant.admin])
      expect((await pull(worker)).execution).toBeNull();
    expect((await pull(teller)).request?.id).toBe(id);
  });

  it('takes no lease once it has lost its role, even in a wait that began before', async () => {
    const shop = await Workshop.open(system);
    const runner = await shop.tenant.principal('runner');
    await shop.approved();
    const caller: Caller = { id: runner.id, kind: 'human', roles: ['executor'] };

    const answer = await system.call(
      executions.pullExecution,
      { actions: ['*'] },
      { tenantId: shop.tenant.id, caller },
    );
    expect([answer, await shop.timesThat('lease.granted')]).toEqual([{ execution: null, request: null }, 0]);
  });

  it('never gets what another worker got, and no request is left behind', async () => {
    const shop = await Workshop.open(system);
    const workers = await Promise.all(
      [1, 2, 3].map((n) => shop.tenant.principal(`worker-${n}`, { roles: ['executor'] })),
    );
    const pulls = [...workers, ...workers, ...workers].map((worker) => pull(worker, { wait: '50s' }));
    const requests = await Promise.all(
      pulls.map((_, n) => shop.approved({ resources: [{ type: 'vm', id: `${n}` }] })),
    );

    const pulled = (await Promise.all(pulls)).map(({ request }) => request!.id);
    expect(pulled.sort()).toEqual(requests.map(({ id }) => id).sort());
  });

  it('passes over requests whose resources are held, and is woken when they come free', async () => {
    const shop = await Workshop.open(system);
    const lock = await shop.tenant.admin.ok<Lease>('POST', '/locks', { resources: [account], ttl: '10m' });
    const [blocked] = [await shop.approved(), await shop.approved()];
    const free = await shop.approved({ resources: [] });
    expect((await pull(shop.bot)).request?.id).toBe(free.id);

    const pulling = pull(shop.bot, { wait: '50s' });
    expect((await pull(shop.bot)).execution).toBeNull();
    await shop.tenant.admin.ok('DELETE', `/locks/${lock.id}`);
    expect((await pulling).request?.id).toBe(blocked.id);
  });

  it('gets no more than its capacity, and a child once the parent has completed', async () => {
    const shop = await Workshop.open(system, {}, { maxExecutions: 1 });
    const parent = await shop.approved({ resources: [] });
    const child = await shop.approved({ action: 'child', parent: parent.id, resources: [] });
    await shop.approved({ resources: [] });
    const { execution } = await pull(shop.bot);
    expect((await pull(shop.bot)).execution).toBeNull();

    const pulling = pull(shop.bot, { actions: ['child'], wait: '50s' });
    await shop.complete(execution!);
    expect((await pulling).request?.id).toBe(child.id);
  });
});

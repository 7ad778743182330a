import { randomUUID } from 'node:crypto';
import type { Lease, RequestView, StartedExecution } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { describe, expect, it } from 'vitest';
import { account, Workshop } from '../../test/executing.ts';

const system = useSystem();
const pathOf = ({ id }: RequestView) => `/requests/${id}/executions`;
const hold = ({ tenant }: Workshop) =>
  tenant.admin.ok<Lease>('POST', '/locks', { resources: [account], ttl: '10m' });

describe('starting an execution', () => {
  it.each([
    ['that do not wait', undefined, [account]],
    ['that wait', '50s', [account]],
    ['on a request with no resources', undefined, []],
  ])('succeeds for one of many racing callers %s', async (_, wait, resources) => {
    const shop = await Workshop.open(system);
    const request = await shop.approved({ resources });
    const race = Array.from({ length: 12 }, () =>
      shop.bot.send('POST', pathOf(request), { digest: request.digest, ttl: '10m', wait }),
    );
    const answers = await Promise.all(race);

    const [winner, ...others] = answers.filter(({ code }) => code !== 'locked' && code !== 'invalid-state');
    expect([winner?.status, others]).toEqual([201, []]);
    expect(await shop.read(request)).toMatchObject({
      state: 'applying',
      execution: { id: winner!.body.id, attempt: 1 },
    });
    expect([await shop.leases('held'), await shop.leases('waiting')]).toMatchObject([
      [{ id: winner!.body.id }],
      [],
    ]);
  });

  it('gives every call with one idempotency key the same execution', async () => {
    const shop = await Workshop.open(system);
    const request = await shop.approved();
    const headers = { 'idempotency-key': randomUUID() };
    const call = () =>
      shop.bot.ok<StartedExecution>('POST', pathOf(request), { digest: request.digest, ttl: '10m' }, headers);
    const [first, ...others] = [...(await Promise.all([call(), call(), call()])), await call()];

    expect(others).toEqual([first, first, first]);
    expect((await shop.complete(first!)).state).toBe('completed');
  });

  it('is for the requester or an executor by default, and not for an admin', async () => {
    const shop = await Workshop.open(system);
    const request = await shop.approved();
    const body = { digest: request.digest };
    await (await shop.tenant.principal('stranger')).refused('not-found', 'POST', pathOf(request), body);
    await shop.tenant.admin.refused('forbidden', 'POST', pathOf(request), body);

    const runner = await shop.tenant.principal('runner', { kind: 'service', roles: ['executor'] });
    const { id } = await shop.start(request, {}, runner);
    await shop.bot.refused('forbidden', 'POST', `/executions/${id}/complete`, { outcome: 'succeeded' });
    expect(await shop.timesThat('call.refused')).toBe(3);
  });

  it('is only for those whom `execute.by` names, and who still have the role when their wait ends', async () => {
    const shop = await Workshop.open(system, { by: { roles: ['treasury'] } });
    const teller = await shop.tenant.principal('teller', { roles: ['treasury'] });
    const request = await shop.approved();
    await shop.bot.refused('forbidden', 'POST', pathOf(request), { digest: request.digest });

    const lock = await hold(shop);
    const waiting = teller.send('POST', pathOf(request), { digest: request.digest, wait: '50s' });
    await shop.waiters(1);
    await shop.tenant.admin.ok('PATCH', `/principals/${teller.id}`, { roles: [] });
    await shop.tenant.admin.ok('DELETE', `/locks/${lock.id}`);
    expect((await waiting).code).toBe('forbidden');
    expect([(await shop.read(request)).state, await shop.leases('held')]).toEqual(['approved', []]);
  });

  it('is refused once the approval has gone unused for its window', async () => {
    const shop = await Workshop.open(system, { within: '1s' });
    const request = await shop.approved();
    expect((await shop.reaching('expired', request)).decision).toMatchObject({ cause: 'unused' });
    await shop.bot.refused('invalid-state', 'POST', pathOf(request), { digest: request.digest });
  });

  it('is refused for a child until its parent has completed', async () => {
    const shop = await Workshop.open(system);
    const parent = await shop.approved();
    const child = await shop.approved({ parent: parent.id, resources: [] });
    const execution = await shop.start(parent);
    await shop.bot.refused('invalid-state', 'POST', pathOf(child), { digest: child.digest });

    await shop.complete(execution);
    expect(await shop.start(child)).toMatchObject({ requestId: child.id });
  });

  it('waits for a held resource, and gets a higher token', async () => {
    const shop = await Workshop.open(system);
    const [request, lock] = [await shop.approved(), await hold(shop)];
    await shop.bot.refused('locked', 'POST', pathOf(request), { digest: request.digest });
    const starting = shop.start(request, { wait: '50s' });
    await shop.waiters(1);

    await shop.tenant.admin.ok('DELETE', `/locks/${lock.id}`);
    expect((await starting).fencingToken).toBeGreaterThan(lock.fencingToken);
  });

  it('stops waiting when the request is cancelled', async () => {
    const shop = await Workshop.open(system);
    const [request] = [await shop.approved(), await hold(shop)];
    const waiting = shop.bot.send('POST', pathOf(request), { digest: request.digest, wait: '60s' });
    await shop.waiters(1);

    await shop.bot.ok('POST', `/requests/${request.id}/cancel`, {});
    expect((await waiting).code).toBe('invalid-state');
    expect(await shop.leases('waiting')).toEqual([]);
  });

  it('spends no approval on a caller who disconnects while it waits', async () => {
    const shop = await Workshop.open(system);
    const [request, lock] = [await shop.approved(), await hold(shop)];
    const connection = new AbortController();
    const body = { digest: request.digest, wait: '60s' };
    const waiting = shop.bot.send('POST', pathOf(request), body, {}, connection.signal);
    await shop.waiters(1);

    connection.abort();
    await expect(waiting).rejects.toThrow('aborted');
    await shop.waiters(0);
    await shop.tenant.admin.ok('DELETE', `/locks/${lock.id}`);
    expect(await shop.start(request)).toMatchObject({ attempt: 1 });
  });

  it("waits or is refused past the principal's capacity, which plain leases do not use up", async () => {
    const shop = await Workshop.open(system, {}, { maxExecutions: 2 });
    await shop.bot.ok('POST', '/locks', { resources: [account], ttl: '10m' });
    const requests = await Promise.all([1, 2, 3].map(() => shop.approved({ resources: [] })));
    const [first] = [await shop.start(requests[0]!), await shop.start(requests[1]!)];
    const third = requests[2]!;
    expect(await shop.bot.refused('locked', 'POST', pathOf(third), { digest: third.digest })).toMatchObject({
      capacity: 2,
    });

    const starting = shop.start(third, { wait: '50s' });
    await shop.waiters(1);
    await shop.complete(first);
    expect(await starting).toMatchObject({ requestId: third.id });
  });
});

describe('work that people have reviewed', () => {
  async function underReview() {
    const shop = await Workshop.open(system, { retries: 2 });
    const ann = await shop.tenant.principal('ann');
    await shop.tenant.policy('review', {
      match: { action: '*' },
      stages: [{ name: 'ann', approvers: { users: ['ann'] } }],
    });
    const vote = ({ id, digest }: RequestView, decision: string) =>
      ann.ok('POST', `/requests/${id}/votes`, { decision, digest, reason: 'as discussed' });
    return { shop, ann, vote };
  }

  it('does not run under the digest of an earlier revision', async () => {
    const { shop, vote } = await underReview();
    const original = await shop.approved();
    const edited = await shop.bot.ok<RequestView>('PATCH', `/requests/${original.id}`, {
      payload: { amount: 2 },
    });
    await vote(edited, 'approve');

    await shop.bot.refused('stale-digest', 'POST', pathOf(edited), { digest: original.digest });
    expect(await shop.timesThat('lease.granted')).toBe(0);
  });

  it('runs only the approved one of two calls, and has no side door for the rejected one', async () => {
    const { shop, vote } = await underReview();
    const [refused, allowed] = [
      await shop.approved({ resources: [] }),
      await shop.approved({ resources: [] }),
    ];
    await Promise.all([vote(refused, 'reject'), vote(allowed, 'approve')]);
    const pull = () => shop.bot.ok('POST', '/executions/next', { actions: ['*'] });

    for (const { digest } of [refused, allowed])
      await shop.bot.refused('invalid-state', 'POST', pathOf(refused), { digest });
    expect([await pull(), await pull()]).toMatchObject([
      { request: { id: allowed.id } },
      { execution: null },
    ]);
    const lock = await hold(shop);
    await shop.tenant.admin.refused('not-found', 'POST', `/executions/${lock.id}/complete`, {
      outcome: 'succeeded',
    });
    expect(await shop.read(refused)).toMatchObject({ state: 'rejected', execution: null });
  });

  it('cannot be rejected once it has run', async () => {
    const { shop, ann, vote } = await underReview();
    const request = await shop.approved();
    await vote(request, 'approve');
    await shop.complete(await shop.start(request));

    const { status } = await ann.send('POST', `/requests/${request.id}/votes`, {
      decision: 'reject',
      reason: 'too late',
    });
    expect([status, (await shop.read(request)).state]).toEqual([409, 'completed']);
  });
});

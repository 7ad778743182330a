import { randomUUID } from 'node:crypto';
import type { Lease, LeaseEntry, Page } from '@countersign/contracts';
import { Directory, Sealer } from '@countersign/runtime';
import { eventually, useSystem } from '@countersign/test-kit';
import { describe, expect, it } from 'vitest';
import { check, eventsOf, list, queue, reading, statesOf, take, writing } from '../../test/lock-client.ts';

const system = useSystem();

describe('a holder', () => {
  it('extends its lease with a heartbeat, and keeps its token', async () => {
    const { admin } = await system.tenant();
    const lease = await take(admin, [writing('a')]);
    const extended = await admin.ok<Lease>('POST', `/locks/${lease.id}/heartbeat`);

    expect(Date.parse(extended.expiresAt)).toBeGreaterThan(Date.parse(lease.expiresAt));
    expect(await check(admin, writing('a'), lease.fencingToken)).toMatchObject({
      expiresAt: extended.expiresAt,
    });
  });

  it('may release twice, and may not extend afterwards', async () => {
    const tenant = await system.tenant();
    const { id } = await take(tenant.admin, [writing('a')]);
    for (let time = 0; time < 2; time++)
      expect((await tenant.admin.send('DELETE', `/locks/${id}`)).status).toBe(204);

    await tenant.admin.refused('lease-lost', 'POST', `/locks/${id}/heartbeat`);
    expect(await eventsOf(tenant, 'lease.released')).toMatchObject([
      { subject: id, actorid: tenant.admin.id },
    ]);
  });

  it('cannot free the lock of its successor once it has lapsed', async () => {
    const tenant = await system.tenant();
    const [ann, bob] = await Promise.all([tenant.principal('ann'), tenant.principal('bob')]);
    const stale = await take(ann, [writing('a')], { ttl: '100ms' });
    const current = await take(bob, [writing('a')], { wait: '30s' });

    await ann.refused('lease-lost', 'DELETE', `/locks/${stale.id}`);
    await ann.refused('lease-lost', 'POST', `/locks/${stale.id}/heartbeat`);
    expect(await check(ann, writing('a'), current.fencingToken)).toMatchObject({
      current: true,
      holder: bob.id,
    });
    await ann.refused('locked', 'POST', '/locks', { resources: [writing('a')] });
  });

  it('is the only one who can extend or release, admins included', async () => {
    const [tenant, other] = await Promise.all([system.tenant(), system.tenant()]);
    const lease = await take(await tenant.principal('ann'), [writing('a')]);
    for (const [method, path] of [
      ['DELETE', ''],
      ['POST', '/heartbeat'],
    ] as const) {
      await tenant.admin.refused('forbidden', method, `/locks/${lease.id}${path}`);
      await other.admin.refused('not-found', method, `/locks/${lease.id}${path}`);
      await tenant.admin.refused('not-found', method, `/locks/${randomUUID()}${path}`);
    }
    expect(await statesOf(tenant.admin, lease)).toEqual(['held']);
  });
});

describe('an ended lease', () => {
  it('is cleaned up with no caller to prompt it, and forgotten when its time comes', async () => {
    const tenant = await system.tenant();
    const { id } = await take(tenant.admin, [writing('a')], { ttl: '100ms' });
    await eventually('it lapses', async () => (await eventsOf(tenant, 'lease.lapsed')).length);
    expect(await system.sql('select from lock_manager.claims where tenant_id = $1', [tenant.id])).toEqual([]);

    await system.sql('update lock_manager.leases set due_at = now() where id = $1', [id]);
    await eventually(
      'it is forgotten',
      async () => (await tenant.admin.send('DELETE', `/locks/${id}`)).code === 'not-found',
    );
  });
});

describe('the token check', () => {
  it('holds for each live lease on that resource, and shows no request for a plain one', async () => {
    const [{ admin }, other] = await Promise.all([system.tenant(), system.tenant()]);
    const [first, second] = [await take(admin, [reading('a')]), await take(admin, [reading('a')])];
    const stale = { current: false, holder: null, mode: null, expiresAt: null, request: null };

    for (const { fencingToken, expiresAt } of [first, second]) {
      const current = { current: true, holder: admin.id, mode: 'shared', expiresAt, request: null };
      expect(await check(admin, writing('a'), fencingToken)).toEqual(current);
    }
    expect(await check(admin, writing('b'), first.fencingToken)).toEqual(stale);
    expect(await check(admin, writing('a'), second.fencingToken + 1)).toEqual(stale);
    expect(await check(other.admin, writing('a'), first.fencingToken)).toEqual(stale);
    await admin.ok('DELETE', `/locks/${first.id}`);
    expect(await check(admin, writing('a'), first.fencingToken)).toEqual(stale);
  });
});

describe('the list of leases', () => {
  it('shows holders and waiters by resource or by holder, a page at a time', async () => {
    const tenant = await system.tenant();
    const [ann, bob] = await Promise.all([tenant.principal('ann'), tenant.principal('bob')]);
    const [first, second] = [await take(ann, [writing('a/1')]), await take(bob, [writing('b')])];
    const waiter = await queue(bob, [writing('a/1')]);
    const idsOf = async (query: Record<string, string>) => (await list(ann, query)).map(({ id }) => id);

    expect(await list(ann, { resource: 'db/a/1' })).toMatchObject([
      { id: first.id, state: 'held', holderName: 'ann', fencingToken: first.fencingToken },
      { id: waiter.id, state: 'waiting', holderName: 'bob', fencingToken: null, expiresAt: null },
    ]);
    expect(await idsOf({ holder: 'BOB' })).toEqual([second.id, waiter.id]);
    expect(await idsOf({ holder: bob.id, state: 'held' })).toEqual([second.id]);
    expect(await idsOf({ holder: 'nobody' })).toEqual([]);
    const { nextCursor } = await ann.ok<Page<LeaseEntry>>('GET', '/locks?limit=2');
    expect(await idsOf({ cursor: nextCursor! })).toEqual([waiter.id]);
    waiter.disconnect();
  });
});

describe('a forced release', () => {
  it('is for admins, needs a reason, hands the lease on, and reaches the log sealed', async () => {
    const tenant = await system.tenant();
    const ann = await tenant.principal('ann');
    const lease = await take(ann, [writing('a')]);
    const waiter = await queue(tenant.admin, [writing('a')]);
    const path = `/locks/${lease.id}/force-release`;
    await ann.refused('forbidden', 'POST', path, { reason: 'mine' });
    await tenant.admin.refused('validation', 'POST', path, { reason: ' ' });

    await tenant.admin.ok('POST', path, { reason: 'the host is gone' });
    expect((await waiter.answer).status).toBe(201);
    expect((await ann.refused('lease-lost', 'POST', `/locks/${lease.id}/heartbeat`)).detail).toContain(
      'by an admin',
    );

    const [event] = await eventsOf(tenant, 'lease.revoked');
    const { sealedReason } = event!.data as { sealedReason: string };
    const service = system.replica('lock-manager');
    const admin = (await service.get(Directory).of({ tenantId: tenant.id })).byId(event!.actorid!)!;
    expect(service.get(Sealer).openFor(tenant.id, admin, sealedReason)).toBe('the host is gone');
    await eventually('the log has it', async () => {
      const { items } = await tenant.admin.ok<{ items: { data: string }[] }>(
        'GET',
        '/audit/leaves?start=0&end=1000',
      );
      return items.some(({ data }) => Buffer.from(data, 'base64').includes(sealedReason));
    });
  });
});

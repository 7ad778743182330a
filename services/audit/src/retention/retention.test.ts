import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { LegalHold, RequestView, Retention } from '@countersign/contracts';
import { newId } from '@countersign/runtime';
import { eventually, type TestTenant, useSystem } from '@countersign/test-kit';
import { describe, expect, test } from 'vitest';
import { caughtUp, deliver, search, someEvents, verifyFile, withRequest } from '../../test/fixtures.ts';

const system = useSystem();
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();
const longAgo = daysAgo(8 * 366);

async function run({ admin }: TestTenant): Promise<string | null> {
  const before = await admin.ok<Retention>('POST', '/admin/retention/run');
  const read = () => admin.ok<Retention>('GET', '/admin/retention');
  await eventually('the run has ended', async () => (await read()).lastRunAt !== before.lastRunAt);
  return (await read()).lastFailure;
}

const folderOf = ({ id }: TestTenant, kind = '') => join(system.dir, 'archive', id, kind);

function archivesOf(tenant: TestTenant, kind: string): Buffer[] {
  const folder = folderOf(tenant, kind);
  return (existsSync(folder) ? readdirSync(folder) : []).map((name) =>
    gunzipSync(readFileSync(join(folder, name))),
  );
}

const verified = (tenant: TestTenant, kind: string) =>
  Promise.all(archivesOf(tenant, kind).map((file) => verifyFile(tenant, file)));
const testEntries = async (tenant: TestTenant) => (await search(tenant.admin, 'type=test.*')).length;

describe('periods', () => {
  test('are 3 years, 7 years, 7 years and 90 days until an admin changes them, which is logged', async () => {
    const tenant = await system.tenant();
    const defaults = { standard: '3y', financial: '7y', log: '7y', deliveries: '90d' };
    expect(await tenant.admin.ok('GET', '/admin/retention')).toMatchObject(defaults);
    expect(await tenant.admin.ok('PATCH', '/admin/retention', { log: '10y' })).toMatchObject({
      ...defaults,
      log: '10y',
    });
    await caughtUp(system, tenant);
    expect(await search(tenant.admin, 'type=retention.changed')).toMatchObject([
      { event: { data: { log: '10y' } } },
    ]);
  });

  test('are refused below the floor, or where a receipt would outlast its entries', async () => {
    const { admin } = await system.tenant();
    for (const [field, period, message] of [
      ['deliveries', '29d', /at least 30d/],
      ['deliveries', '3 months', /days or years/],
      ['log', '101y', /at most 100y/],
      ['log', '6y', /no shorter than financial, which is 7y/],
      ['standard', '8y', /no longer than financial/],
    ] as const) {
      const { errors } = await admin.refused('validation', 'PATCH', '/admin/retention', { [field]: period });
      expect(errors).toEqual([{ field, message: expect.stringMatching(message) }]);
    }
  });
});

describe('entries', () => {
  test("are archived when they expire, and the tree, its proofs and other tenants' entries stay", async () => {
    const [tenant, neighbour] = [await system.tenant(), await system.tenant()];
    const { length: first } = await caughtUp(system, tenant);
    await deliver(system, neighbour, someEvents(neighbour, 9, { time: longAgo }));
    await deliver(system, tenant, [
      ...someEvents(tenant, 2100, { time: longAgo }),
      ...someEvents(tenant, 2, { time: daysAgo(7 * 365) }),
      ...someEvents(tenant, 5, { time: longAgo }),
    ]);
    const prove = () => tenant.admin.ok('GET', `/audit/proofs/inclusion?index=${first}&size=2000`);
    const proof = await prove();

    expect(await run(tenant)).toBeNull();
    expect([await testEntries(tenant), await testEntries(neighbour)]).toEqual([2, 9]);
    expect(await verified(tenant, 'log')).toMatchObject([
      { holds: 'log', count: 2000 },
      { holds: 'log', count: 105 },
    ]);
    expect(await prove()).toEqual(proof);
    const { holds, size, count } = await verifyFile(
      tenant,
      await tenant.admin.ok<string>('GET', '/admin/audit-log/export'),
    );
    expect([holds, size - count]).toEqual(['whole', 2105]);
  });

  test('stay for as long as their request does', async () => {
    const { tenant, id } = await withRequest(system);
    await deliver(
      system,
      tenant,
      [id, newId()].flatMap((requestid) => someEvents(tenant, 1, { time: longAgo, requestid })),
    );
    await run(tenant);
    expect(await search(tenant.admin, 'type=test.*')).toMatchObject([{ request: id }]);
  });

  test('stay while their archive cannot be written, and the failure is shown', async () => {
    const tenant = await system.tenant();
    await deliver(system, tenant, someEvents(tenant, 3, { time: longAgo }));
    mkdirSync(folderOf(tenant), { recursive: true });
    writeFileSync(folderOf(tenant, 'log'), 'in the way');
    expect(await run(tenant)).toBe('log: The archive cannot be written (EEXIST)');
    expect([await testEntries(tenant), await search(tenant.admin, 'type=archive.*')]).toEqual([3, []]);

    rmSync(folderOf(tenant, 'log'));
    expect([await run(tenant), await testEntries(tenant)]).toEqual([null, 0]);
  });

  test('stay if one was altered, since their archive would not verify', async () => {
    const tenant = await system.tenant();
    await deliver(system, tenant, someEvents(tenant, 1, { time: longAgo }));
    await system.sql(`set local session_replication_role = replica;
      update audit.leaves set data = data || ' ' where tenant_id = '${tenant.id}' and type = 'test.happened'`);
    expect(await run(tenant)).toMatch(/^log: Leaf \d+ was altered/);
    expect([await testEntries(tenant), archivesOf(tenant, 'log')]).toEqual([1, []]);
  });
});

test('requests expire by the class that their policy chose, and deliveries after 90 days, unless held', async () => {
  const { tenant, ann, rex, id: standard } = await withRequest(system);
  await tenant.policy('wire', {
    match: { action: 'wire' },
    stages: [{ name: 'ok', approvers: { users: ['ann'] } }],
    retention: 'financial',
  });
  const submit = async (action: string) =>
    (await rex.ok<RequestView>('POST', '/requests', { action, title: action })).id;
  const [financial, held, pending] = [await submit('wire'), await submit('pay'), await submit('pay')];
  const sent = async () =>
    await system.sql<{ id: string; request: string }>(
      `select id, request from notifier.deliveries where tenant_id = $1 and due_at is null`,
      [tenant.id],
    );
  await eventually(
    'each was announced',
    async () => new Set((await sent()).map(({ request }) => request)).size === 4,
  );
  const announcements = await sent();
  for (const id of [standard, financial, held])
    await ann.ok('POST', `/requests/${id}/votes`, { decision: 'reject', reason: 'Too dear' });
  await tenant.admin.ok('POST', '/admin/holds', { matter: 'CASE-1', request: held });

  const ours = `where tenant_id = '${tenant.id}'`;
  await system.sql(`set local session_replication_role = replica;
    update voting.request_events set at = at - interval '4 years' ${ours};
    update voting.requests set created_at = created_at - interval '4 years', decided_at = decided_at - interval '4 years' ${ours};
    update notifier.deliveries set created_at = created_at - interval '91 days' ${ours}`);
  expect(await run(tenant)).toBeNull();

  const statuses = [standard, financial, held, pending].map(
    async (id) => (await rex.send('GET', `/requests/${id}`)).status,
  );
  expect(await Promise.all(statuses)).toEqual([404, 200, 200, 200]);
  expect(await verified(tenant, 'requests')).toMatchObject([{ holds: 'requests', count: 1 }]);
  expect(String(archivesOf(tenant, 'requests'))).toContain(standard);
  expect(String(archivesOf(tenant, 'requests'))).not.toContain('Too dear');
  expect(await search(tenant.admin, `request=${standard}&type=request.rejected`)).toHaveLength(1);

  const left = new Set((await sent()).map(({ id }) => id));
  expect(announcements.filter(({ id }) => left.has(id))).toEqual(
    announcements.filter(({ request }) => request === held),
  );
  expect(await verified(tenant, 'deliveries')).toMatchObject([{ holds: 'deliveries' }]);
});

describe('a legal hold', () => {
  test("keeps one request's entries, or everything, until it is released", async () => {
    const tenant = await system.tenant();
    const { admin } = tenant;
    const request = newId();
    await deliver(system, tenant, [
      ...someEvents(tenant, 2, { time: longAgo, requestid: request }),
      ...someEvents(tenant, 3, { time: longAgo }),
    ]);
    const all = await admin.ok<LegalHold>('POST', '/admin/holds', { matter: 'CASE-1' });
    const one = await admin.ok<LegalHold>('POST', '/admin/holds', { matter: 'CASE-2', request });
    expect(await admin.ok('GET', '/admin/holds')).toEqual({ items: [all, one], nextCursor: null });

    const left = [];
    for (const released of [undefined, all, one]) {
      if (released) await admin.ok('DELETE', `/admin/holds/${released.id}`);
      await run(tenant);
      left.push(await testEntries(tenant));
    }
    expect(left).toEqual([5, 2, 0]);
    await caughtUp(system, tenant);
    expect((await search(admin, 'type=hold.released')).map(({ ticket }) => ticket)).toEqual([
      'CASE-2',
      'CASE-1',
    ]);
  });

  test('names a request that exists, and is not shown to the people on it', async () => {
    const { tenant, rex, id } = await withRequest(system);
    await tenant.admin.refused('not-found', 'POST', '/admin/holds', { matter: 'CASE-1', request: newId() });
    await tenant.admin.ok('POST', '/admin/holds', { matter: 'CASE-1', request: id });
    await caughtUp(system, tenant);
    expect(JSON.stringify(await rex.ok('GET', `/requests/${id}/audit-log`))).not.toContain('CASE-1');
  });
});

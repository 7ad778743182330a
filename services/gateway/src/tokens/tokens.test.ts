import { useSystem } from '@countersign/test-kit';
import { afterAll, beforeAll, expect, test } from 'vitest';

const system = useSystem();
let second;
beforeAll(async () => void (second = await system.startService('gateway')));
afterAll(() => second.stop());

test('a token is stored as a hash, and a replay of its issue leaves it out', async () => {
  const { admin, id } = await system.tenant();
  const issue = () => admin.ok('POST', `/principals/${admin.id}/tokens`, {}, { 'idempotency-key': 'once' });
  const { token, ...rest } = await issue();
  expect(await issue()).toEqual(rest);

  const rows = await system.sql(
    `select credentials::text as row, hash = sha256(convert_to($2, 'utf8')) as matches from gateway.credentials where tenant_id = $1 order by id`,
    [id, token],
  );
  expect(rows.map(({ matches }) => matches)).toEqual([false, true]);
  expect(rows[1].row).not.toContain(token.slice(-43));
});

test('a revoked token fails at its next use, on every replica', async () => {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann');
  const replicas = [ann, ann.at(second.url)];
  for (const replica of replicas) await replica.ok('GET', '/me');

  const { items } = await tenant.admin.ok('GET', `/principals/${ann.id}/tokens`);
  await tenant.admin.ok('DELETE', `/tokens/${items[0].id}`);
  for (const replica of replicas) await replica.refused('unauthenticated', 'GET', '/me');
  expect((await tenant.admin.ok('GET', `/principals/${ann.id}/tokens`)).items).toEqual([]);
});

test('a withdrawn role and a deactivation show at the next call, on every replica', async () => {
  const tenant = await system.tenant();
  const ann = (await tenant.principal('ann', { roles: ['admin'] })).at(second.url);
  await ann.ok('GET', '/deliveries');
  await tenant.admin.ok('PATCH', `/principals/${ann.id}`, { roles: [] });
  await ann.refused('forbidden', 'GET', '/deliveries');
  await tenant.admin.ok('PATCH', `/principals/${ann.id}`, { active: false });
  expect((await ann.refused('unauthenticated', 'GET', '/me')).detail).toContain('deactivated');
});

test('a token stops working when it expires', async () => {
  const { admin } = await system.tenant();
  const { token, expiresAt } = await admin.ok('POST', `/principals/${admin.id}/tokens`, {
    expiresIn: '200ms',
  });
  await expect
    .poll(async () => (await admin.withToken(token).send('GET', '/me')).body.detail)
    .toContain(expiresAt);
});

test("one tenant's token, principal or token id means nothing in another", async () => {
  const [ours, theirs] = [await system.tenant(), await system.tenant()];
  const moved = ours.admin.token.replace(ours.id.replaceAll('-', ''), theirs.id.replaceAll('-', ''));
  await ours.admin.withToken(moved).refused('unauthenticated', 'GET', '/me');
  await ours.admin.refused('not-found', 'POST', `/principals/${theirs.admin.id}/tokens`);

  const { items } = await theirs.admin.ok('GET', `/principals/${theirs.admin.id}/tokens`);
  await ours.admin.refused('not-found', 'DELETE', `/tokens/${items[0].id}`);
  expect((await theirs.admin.send('GET', '/me')).status).toBe(200);
});

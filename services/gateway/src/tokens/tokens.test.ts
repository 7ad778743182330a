import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { Browser, useProxiedGateway } from '../../test/browser.ts';

const system = useSystem();
const second = useProxiedGateway(system);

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
  const replicas = [ann, ann.at(second())];
  for (const replica of replicas) await replica.ok('GET', '/me');

  const { items } = await tenant.admin.ok('GET', `/principals/${ann.id}/tokens`);
  await tenant.admin.ok('DELETE', `/tokens/${items[0].id}`);
  for (const replica of replicas) await replica.refused('unauthenticated', 'GET', '/me');
  expect((await tenant.admin.ok('GET', `/principals/${ann.id}/tokens`)).items).toEqual([]);
});

test('a withdrawn role and a deactivation show at the next call, on every replica', async () => {
  const tenant = await system.tenant();
  const ann = (await tenant.principal('ann', { roles: ['admin'] })).at(second());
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

test('each scope includes those before it, and a refusal for scope is logged', async () => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  const statusesWith = async (scopes) => {
    const { token } = await admin.ok('POST', `/principals/${admin.id}/tokens`, { scopes });
    const calls = [
      ['GET', '/principals'],
      ['POST', '/locks', { resources: [{ type: 'scope', id: scopes.join() }] }],
      ['POST', `/principals/${admin.id}/tokens`],
    ];
    return Promise.all(calls.map(async (call) => (await admin.withToken(token).send(...call)).status));
  };
  expect(await statusesWith(['read'])).toEqual([200, 403, 403]);
  expect(await statusesWith(['read', 'write'])).toEqual([200, 201, 403]);
  expect(await statusesWith(['admin'])).toEqual([200, 201, 201]);
  const refusals = (await tenant.events()).filter(({ data }) => data.operation === 'issueToken');
  expect(refusals.map(({ actorid, data }) => [actorid, data.code])).toEqual(
    Array(2).fill([admin.id, 'forbidden']),
  );
});

test("a token without the admin scope has none of an admin's powers on ordinary routes", async () => {
  const tenant = await system.tenant();
  const [ann, bob] = [await tenant.principal('ann'), await tenant.principal('bob')];
  const until = new Date(Date.now() + 3_600_000).toISOString();
  const { id } = await ann.ok('POST', '/delegations', { to: bob.id, until });
  const { token } = await tenant.admin.ok('POST', `/principals/${tenant.admin.id}/tokens`, {
    scopes: ['write'],
  });
  expect((await ann.withToken(token).send('DELETE', `/delegations/${id}`)).ok).toBe(false);
  await tenant.admin.ok('DELETE', `/delegations/${id}`);
});

test('a person issues, lists and revokes their own tokens, and a token issues none', async () => {
  const tenant = await system.tenant();
  const [ann, bob] = [await tenant.principal('ann'), await tenant.principal('bob')];
  const browser = new Browser(second());
  await browser.join(tenant, ann);
  const { token, ...issued } = await browser.ok('POST', '/me/tokens', { name: 'laptop', expiresIn: '30d' });
  expect((await browser.ok('GET', '/me/tokens')).items.at(-1)).toEqual({
    ...issued,
    name: 'laptop',
    lastUsedAt: null,
  });

  const laptop = ann.withToken(token);
  expect((await laptop.refused('forbidden', 'POST', '/me/tokens')).detail).toContain('needs a login');
  await expect
    .poll(async () => (await browser.ok('GET', '/me/tokens')).items.at(-1).lastUsedAt)
    .not.toBeNull();
  await bob.refused('not-found', 'DELETE', `/me/tokens/${issued.id}`);
  await browser.ok('DELETE', `/me/tokens/${issued.id}`);
  await laptop.refused('unauthenticated', 'GET', '/me');
});

test('a token stops even when the notice of its revocation is lost', async () => {
  const ann = await (await system.tenant()).principal('ann');
  await ann.ok('GET', '/me');
  await system.sql(`delete from gateway.credentials where principal_id = $1`, [ann.id]);
  await expect.poll(async () => (await ann.send('GET', '/me')).code).toBe('unauthenticated');
});

test('an answer that was waited for is withheld from a token revoked meanwhile', async () => {
  const tenant = await system.tenant();
  const [holder, waiter] = [await tenant.principal('holder'), await tenant.principal('waiter')];
  const resources = [{ type: 'door', id: 'front' }];
  const lease = await holder.ok('POST', '/locks', { resources, ttl: '5m' });
  const waiting = waiter.send('POST', '/locks', { resources, wait: '50s' });
  await expect.poll(async () => JSON.stringify(await tenant.admin.ok('GET', '/locks'))).toContain(waiter.id);

  await waiter.ok('DELETE', `/me/tokens/${(await waiter.ok('GET', '/me/tokens')).items[0].id}`);
  await holder.ok('DELETE', `/locks/${lease.id}`);
  expect((await waiting).code).toBe('unauthenticated');
});

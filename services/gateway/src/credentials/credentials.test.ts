import { Refusal } from '@countersign/contracts';
import { Directory, RedisConnection, Sealer } from '@countersign/runtime';
import { useSystem } from '@countersign/test-kit';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Browser, goodPassword, inviteSecret, useProxiedGateway } from '../../test/browser.ts';
import { IdentityProvider } from '../../test/identity-provider.ts';
import { Authenticator } from './authenticator.ts';

const system = useSystem();
const proxied = useProxiedGateway(system);
let idp;
beforeAll(async () => void (idp = await IdentityProvider.start()));
afterAll(() => idp.stop());

const tables = ['credentials', 'passwords', 'password_links', 'oidc_links'];

test("an event carries its caller's address, which only a trusted proxy can state", async () => {
  const tenant = await system.tenant();
  const gateway = system.replica('gateway');
  const admin = (await gateway.get(Directory).of({ tenantId: tenant.id })).byId(tenant.admin.id);
  const originOf = async (url, forwarded) => {
    const headers = { 'x-forwarded-for': forwarded, 'user-agent': 'curl/8' };
    const { id } = await tenant.admin.at(url).ok('POST', `/principals/${admin.id}/tokens`, {}, headers);
    const { origin } = (await tenant.events()).find(({ subject }) => subject === id);
    return JSON.parse(gateway.get(Sealer).openFor(tenant.id, admin, origin));
  };
  expect(await originOf(system.url, '192.0.2.1')).toEqual({ address: '127.0.0.1', userAgent: 'curl/8' });
  expect((await originOf(proxied(), '192.0.2.1, 192.0.2.2')).address).toBe('192.0.2.2');
  expect((await originOf(proxied(), '192.0.2.3:5123')).address).toBe('192.0.2.3');
  expect((await originOf(proxied(), '[2001:db8::1]:5123')).address).toBe('2001:db8::1');
  expect((await originOf(proxied(), '<script>')).address).toBe('127.0.0.1');
});

test('nothing personal or secret is readable at rest, and erasure leaves no row', async () => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  const zelda = await tenant.principal('zelda');
  const browser = new Browser(proxied());
  await browser.join(tenant, zelda);
  await browser.ok('POST', '/me/tokens', { name: 'zelda at home' });
  await browser.refused('unauthenticated', 'POST', '/login', {
    tenant: tenant.id,
    name: 'zelda',
    password: 'a guess',
  });
  await admin.ok('PUT', '/oidc', { issuer: idp.issuer, clientId: 'countersign', clientSecret: 'hush-hush' });
  await admin.ok('PUT', `/principals/${zelda.id}/oidc`, { subject: 'zelda@example.com' });
  const link = await inviteSecret(tenant, zelda.id);

  const stored = [await system.replica('gateway').get(RedisConnection).client.keys('cs:rate:*')];
  for (const table of [...tables, 'oidc_providers', 'outbox']) {
    const rows = await system.sql(`select * from gateway.${table} where tenant_id = $1`, [tenant.id]);
    expect(rows.length, table).toBeGreaterThan(0);
    stored.push(...rows.map(Object.values));
  }
  const atRest = stored.flat().join('\n');
  const cookie = browser.cookies.get('countersign');
  for (const text of ['zelda', browser.address, 'Lynx/', goodPassword, 'argon2', 'hush-hush', link, cookie]) {
    expect(atRest).not.toContain(text);
  }

  await admin.ok('POST', `/principals/${zelda.id}/erase`);
  const left = tables
    .map((table) => `select from gateway.${table} where principal_id = $1`)
    .join(' union all ');
  await expect.poll(() => system.sql(left, [zelda.id])).toEqual([]);
  await admin.refused('not-found', 'POST', `/principals/${zelda.id}/tokens`);
});

test('a watcher hears of a change of roles, and then of the revocation', async () => {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann');
  const heard = [];
  const presented = {
    headers: { authorization: `Bearer ${ann.token}` },
    method: 'GET',
    address: '127.0.0.1',
  };
  system
    .replica('gateway')
    .get(Authenticator)
    .watch(presented, (identity) =>
      heard.push(identity instanceof Refusal ? identity.code : identity.caller.roles),
    );
  await expect.poll(() => heard).toEqual([[]]);
  await tenant.admin.ok('PATCH', `/principals/${ann.id}`, { roles: ['auditor'] });
  await expect.poll(() => heard).toEqual([[], ['auditor']]);
  await ann.ok('DELETE', `/me/tokens/${(await ann.ok('GET', '/me/tokens')).items[0].id}`);
  await expect.poll(() => heard).toEqual([[], ['auditor'], 'unauthenticated']);
});

import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';
import { Browser, goodPassword, useProxiedGateway } from '../../test/browser.ts';

const system = useSystem();
const gateway = useProxiedGateway(system);

async function loggedIn(browser = new Browser(gateway())) {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann', { email: 'ann@example.com' });
  return { tenant, ann, browser, login: await browser.join(tenant, ann) };
}

test("a write by cookie needs the login's CSRF token, and no other origin may use the cookie", async () => {
  const { tenant, browser } = await loggedIn();
  const issue = (headers) => browser.send('POST', '/me/tokens', {}, headers);
  expect((await issue({ origin: gateway() })).status).toBe(201);
  expect((await issue({ 'x-csrf-token': '' })).body.detail).toContain('X-CSRF-Token');
  expect((await issue({ 'x-csrf-token': (await loggedIn()).login.csrfToken })).status).toBe(403);

  const credentials = { tenant: tenant.id, name: 'ann', password: goodPassword };
  for (const origin of ['https://elsewhere.test', 'null']) {
    await browser.refused('forbidden', 'POST', '/me/tokens', {}, { origin });
    await browser.refused('forbidden', 'GET', '/me', undefined, { origin });
    await browser.refused('forbidden', 'GET', '/login', undefined, { origin });
    await browser.refused('forbidden', 'POST', '/login', credentials, { origin });
  }
});

test('a login is no bearer token, and a token is no cookie', async () => {
  const { ann, browser } = await loggedIn();
  expect((await ann.withToken(browser.cookies.get('countersign')).send('GET', '/me')).status).toBe(401);
  await browser.refused('unauthenticated', 'GET', '/me', undefined, { cookie: `countersign=${ann.token}` });
});

test('a person sees where they are logged in, and ends a login on every replica', async () => {
  const { tenant, ann, browser, login } = await loggedIn();
  const bob = await tenant.principal('bob');
  const { items } = await ann.ok('GET', '/me/logins');
  expect(items).toMatchObject([
    { id: login.id, method: 'password', address: browser.address, userAgent: 'Lynx/2.9' },
  ]);
  await bob.refused('not-found', 'DELETE', `/me/logins/${login.id}`);
  await tenant.admin.refused('not-found', 'DELETE', `/tokens/${login.id}`);

  const codes = async () => {
    const answers = [];
    for (browser.url of [system.url, gateway()]) answers.push((await browser.send('GET', '/me')).status);
    return answers;
  };
  expect(await codes()).toEqual([200, 200]);
  await ann.ok('DELETE', `/me/logins/${login.id}`);
  expect(await codes()).toEqual([401, 401]);
  expect((await tenant.admin.ok('GET', `/principals/${ann.id}/logins`)).items).toEqual([]);
});

test("an admin ends anyone's login", async () => {
  const { tenant, browser, login } = await loggedIn();
  await tenant.admin.ok('DELETE', `/logins/${login.id}`);
  await browser.refused('unauthenticated', 'GET', '/me');
  expect((await browser.ok('GET', '/login')).items).toEqual([]);
});

test('a login expires, and is then swept away with its address', async () => {
  const { browser, login } = await loggedIn();
  await system.sql(`update gateway.credentials set expires_at = now() where id = $1`, [login.id]);
  await expect.poll(async () => (await browser.send('GET', '/me')).body.detail).toContain('expired');

  await system.sql(`update gateway.credentials set forget_at = now() where id = $1`, [login.id]);
  const fresh = await system.startService('gateway');
  await expect
    .poll(() => system.sql(`select from gateway.credentials where id = $1`, [login.id]))
    .toEqual([]);
  await fresh.stop();
});

test('a person switches between the tenants that they have logged in to, and logs out of all', async () => {
  const first = await loggedIn();
  const { browser, tenant, login } = await loggedIn(first.browser);
  const tenantNow = async (headers) => (await browser.ok('GET', '/me', undefined, headers)).tenantId;
  expect(await tenantNow()).toBe(tenant.id);
  expect((await browser.ok('GET', '/login')).items).toEqual([login, { ...first.login, current: false }]);

  await browser.ok('POST', '/login/switch', { tenantId: first.tenant.id });
  expect(await tenantNow()).toBe(first.tenant.id);
  expect(await tenantNow({ 'countersign-tenant': tenant.id })).toBe(tenant.id);
  // A tab that still shows the other tenant.
  await browser.refused('forbidden', 'POST', '/me/tokens', {}, { 'x-csrf-token': login.csrfToken });

  const { cookie } = browser.headers;
  await browser.ok('DELETE', '/login');
  expect(browser.cookies.size).toBe(0);
  for (const { id } of [tenant, first.tenant]) {
    await browser.refused('unauthenticated', 'GET', '/me', undefined, { cookie, 'countersign-tenant': id });
  }
});

test('the same name and address in another tenant gives no way into it', async () => {
  const [{ browser, tenant }, victim] = [await loggedIn(), await loggedIn()];
  const tenantId = victim.tenant.id;
  await browser.refused('unauthenticated', 'POST', '/login/switch', { tenantId });
  await browser.refused('unauthenticated', 'GET', '/me', undefined, { 'countersign-tenant': tenantId });

  const cookie = browser.headers.cookie.replace(tenant.id.replaceAll('-', ''), tenantId.replaceAll('-', ''));
  await browser.refused('unauthenticated', 'POST', '/login/switch', { tenantId }, { cookie });
  await browser.refused('unauthenticated', 'GET', '/me', undefined, { cookie });
  expect((await browser.ok('GET', '/me')).tenantId).toBe(tenant.id);
});

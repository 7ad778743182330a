import { useSystem } from '@countersign/test-kit';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Browser, useProxiedGateway } from '../../test/browser.ts';
import { clientSecret, IdentityProvider } from '../../test/identity-provider.ts';

const system = useSystem();
const second = useProxiedGateway(system);
let idp;
beforeAll(async () => void (idp = await IdentityProvider.start()));
afterAll(() => idp.stop());

const ann = { sub: 'subject-of-ann', preferred_username: 'ann', name: 'Ann Ö', groups: ['payers'] };

async function withProvider(settings = {}) {
  const tenant = await system.tenant();
  const { redirectUri } = await tenant.admin.ok('PUT', '/oidc', {
    issuer: idp.issuer,
    clientId: 'countersign',
    clientSecret,
    createPrincipals: true,
    roles: { payers: ['finance'] },
    ...settings,
  });
  idp.register(redirectUri);
  return tenant;
}

/** Goes through the provider, and gives the address that it sends the browser back to. */
async function callbackFor(browser, tenant, user = ann) {
  idp.user = user;
  let { url } = await browser.ok('POST', '/login/oidc', { tenant: tenant.id, returnTo: '/inbox?risk=high' });
  const atProvider = new Browser(idp.issuer);
  for (let hop = 0; hop < 3; hop++) {
    const response = await atProvider.open(url);
    expect(response.status, await response.text()).toBe(303);
    url = new URL(response.headers.get('location'), url).href;
  }
  return url;
}

async function whyNot(browser, url) {
  const response = await browser.open(url);
  expect(response.status).toBe(401);
  await browser.refused('unauthenticated', 'GET', '/me');
  return (await response.json()).detail;
}

test('a login begun on one replica ends on another, in an HttpOnly cookie', async () => {
  const tenant = await withProvider({ label: 'Acme SSO' });
  const browser = new Browser(second());
  const { name } = await tenant.admin.ok('GET', '/tenant');
  expect(await browser.ok('GET', `/login/options?tenant=${name.toUpperCase()}`)).toEqual({
    tenantId: tenant.id,
    tenantName: name,
    oidc: { label: 'Acme SSO' },
  });

  const landed = await browser.open(await callbackFor(browser, tenant));
  expect([landed.status, landed.headers.get('location')]).toEqual([303, '/inbox?risk=high']);
  expect(landed.headers.getSetCookie().at(-1)).toMatch(/^countersign=csl_.*; HttpOnly; SameSite=Lax$/);
  expect(idp.paths.findLast((path) => path.startsWith('/auth?'))).toContain('code_challenge_method=S256');
  expect(await browser.ok('GET', '/me')).toMatchObject({
    name: 'ann',
    displayName: 'Ann Ö',
    roles: ['finance'],
  });

  await browser.open(await callbackFor(browser, tenant, { ...ann, groups: [] }));
  expect((await browser.ok('GET', '/me')).roles).toEqual([]);
  expect((await browser.ok('GET', '/me/logins')).items.map(({ method }) => method)).toEqual(['oidc']);
});

test('a callback works only in the browser that began it, for its own tenant, and once', async () => {
  const [tenant, other] = [await withProvider(), await withProvider()];
  const [browser, victim, thief] = [1, 2, 3].map(() => new Browser(second()));
  const callback = await callbackFor(browser, tenant);
  const flow = browser.cookies.get('countersign-oidc');

  expect(await whyNot(victim, callback)).toContain('another browser');
  const victims = await callbackFor(victim, tenant);
  expect(await whyNot(victim, callback)).toContain('another browser');
  expect(await whyNot(browser, callback.replace(tenant.id, other.id))).toContain('another browser');
  // A stolen code under one's own state fails PKCE.
  const swapped = new URL(await callbackFor(thief, tenant));
  swapped.searchParams.set('code', new URL(victims).searchParams.get('code'));
  expect(await whyNot(thief, swapped.href)).toContain('did not log you in');

  expect((await browser.open(callback)).status).toBe(303);
  thief.cookies.set('countersign-oidc', flow);
  expect(await whyNot(thief, callback)).toContain('did not log you in');
});

test("a wrong client secret is reported in the provider's words", async () => {
  const browser = new Browser(second());
  const callback = await callbackFor(browser, await withProvider({ clientSecret: 'stale' }));
  expect(await whyNot(browser, callback)).toContain('client authentication failed');
});

test.for(['//elsewhere.test', '/\\elsewhere.test', '/\t/elsewhere.test', 'https://elsewhere.test'])(
  'a login does not return to %j',
  async (returnTo) => {
    const problem = await new Browser(second()).refused('validation', 'POST', '/login/oidc', {
      tenant: 'any',
      returnTo,
    });
    expect(problem.detail).toContain('returnTo');
  },
);

test('removing a link or the provider ends the logins that came through it', async () => {
  const tenant = await withProvider();
  const [anns, bobs] = [new Browser(second()), new Browser(second())];
  await anns.open(await callbackFor(anns, tenant));
  await bobs.open(await callbackFor(bobs, tenant, { sub: 'subject-of-bob', preferred_username: 'bob' }));

  await tenant.admin.ok('DELETE', `/principals/${(await anns.ok('GET', '/me')).id}/oidc`);
  await anns.refused('unauthenticated', 'GET', '/me');
  expect((await bobs.ok('GET', '/me')).name).toBe('bob');
  await tenant.admin.ok('DELETE', '/oidc');
  await bobs.refused('unauthenticated', 'GET', '/me');
  await bobs.refused('not-found', 'POST', '/login/oidc', { tenant: tenant.id });
});

test('logins outlast a new label, but not a narrower tenant claim', async () => {
  const tenant = await withProvider();
  const browser = new Browser(second());
  await browser.open(await callbackFor(browser, tenant));
  const settings = { issuer: idp.issuer, clientId: 'countersign', label: 'Renamed' };
  await tenant.admin.ok('PUT', '/oidc', settings);
  await browser.ok('GET', '/me');
  await tenant.admin.ok('PUT', '/oidc', { ...settings, tenantClaim: { claim: 'groups', value: 'staff' } });
  expect(await whyNot(browser, await callbackFor(browser, tenant))).toContain('not for this tenant');
});

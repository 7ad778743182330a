import { request } from 'node:http';
import { useSystem } from '@countersign/test-kit';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Browser, goodPassword, inviteSecret } from '../../test/browser.ts';

const system = useSystem();
const [own, listed] = ['https://approvals.example.com', 'https://portal.example.com'];
let gateway;
beforeAll(async () => {
  gateway = await system.startService('gateway', {
    COUNTERSIGN_PUBLIC_URL: own,
    COUNTERSIGN_CORS_ORIGINS: listed,
  });
});
afterAll(() => gateway.stop());

const headersOf = async (path, init) => Object.fromEntries((await fetch(gateway.url + path, init)).headers);

test.for(['/healthz', '/api/v1/me', '/nowhere', '/api/v1/policies/%ff', '/set-password', '/requests/1'])(
  '%s can be neither framed, sniffed nor cached',
  async (path) => {
    expect(await headersOf(path)).toMatchObject({
      'content-security-policy': expect.stringMatching(/^default-src 'none';.*frame-ancestors 'none'$/),
      'strict-transport-security': 'max-age=31536000',
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-store',
    });
  },
);

test('a page runs our own scripts and no others', async () => {
  const policy = (await headersOf('/set-password'))['content-security-policy'];
  expect(policy).toContain("script-src 'self';");
  expect(policy).not.toMatch(/unsafe|\*/);
});

test('only a listed origin may call from a page, and never with the cookie', async () => {
  const preflight = (origin) =>
    headersOf('/api/v1/requests', {
      method: 'OPTIONS',
      headers: {
        origin,
        'access-control-request-method': 'POST',
        'access-control-request-headers': 'authorization',
      },
    });
  const allowed = await preflight(listed);
  expect(allowed).toMatchObject({
    'access-control-allow-origin': listed,
    'access-control-allow-headers': 'authorization',
  });
  expect(allowed).not.toHaveProperty('access-control-allow-credentials');
  expect(await headersOf('/api/v1/me', { headers: { origin: listed } })).toMatchObject({
    'access-control-allow-origin': listed,
    'access-control-expose-headers': expect.stringContaining('retry-after'),
  });
  for (const origin of [`${listed}.evil.test`, 'http://portal.example.com', 'null']) {
    expect(await preflight(origin)).not.toHaveProperty('access-control-allow-origin');
  }
});

test('behind HTTPS the cookie is bound to the host, and a plain page of that host is foreign', async () => {
  const tenant = await system.tenant();
  const secret = await inviteSecret(tenant, (await tenant.principal('ann')).id);
  const browser = new Browser(gateway.url);
  const { headers } = await browser.send(
    'POST',
    '/login/password',
    { secret, password: goodPassword },
    { origin: own },
  );
  expect(headers.get('set-cookie')).toMatch(
    /^__Host-countersign=\S+; Max-Age=43200; Path=\/; HttpOnly; Secure; SameSite=Lax$/,
  );
  await browser.ok('GET', '/me', undefined, { origin: own });
  for (const origin of [gateway.url, listed])
    await browser.refused('forbidden', 'GET', '/me', undefined, { origin });
});

test('a call that offers to upgrade to HTTP/2 is answered as it is', async () => {
  const headers = { connection: 'Upgrade', upgrade: 'h2c' };
  const response = await new Promise((resolve, reject) => {
    request(`${gateway.url}/healthz`, { headers, agent: false }, resolve).on('error', reject).end();
  });
  expect(response.resume().statusCode).toBe(200);
});

import { useSystem } from '@countersign/test-kit';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Browser, goodPassword } from '../../test/browser.ts';
import { IdentityProvider } from '../../test/identity-provider.ts';

const system = useSystem();
let idp;
beforeAll(async () => void (idp = await IdentityProvider.start()));
afterAll(() => idp.stop());

async function governed() {
  const tenant = await system.tenant();
  const [ann, officer] = [await tenant.principal('ann'), await tenant.principal('officer')];
  const browser = new Browser(system.url);
  await browser.join(tenant, ann);
  await tenant.policy('credentials', {
    match: { action: 'countersign.token.issue' },
    stages: [{ name: 'officer', approvers: { users: ['officer'] } }],
  });
  const propose = async (actor, ...call) => {
    const { status, body } = await actor.send(...call);
    expect([status, body.state]).toEqual([202, 'pending']);
    return body;
  };
  const approve = async ({ id, digest }, outcome = 'completed') => {
    await officer.ok('POST', `/approvals/${id}/approve`, { digest });
    await expect.poll(async () => (await officer.ok('GET', `/requests/${id}`)).state).toBe(outcome);
  };
  const collect = async (actor, { id }) => (await actor.ok('POST', `/requests/${id}/secret`)).answer;
  return { admin: tenant.admin, ann, officer, browser, propose, approve, collect };
}

test('a token and a password link wait for approval, and only their recipient collects them', async () => {
  const { admin, ann, officer, browser, propose, approve, collect } = await governed();
  const forToken = await propose(admin, 'POST', `/principals/${ann.id}/tokens`, {
    recipient: 'ANN',
    scopes: ['read'],
  });
  expect(forToken.content.payload).toMatchObject({
    principal: { id: ann.id },
    scopes: ['read'],
    recipient: ann.id,
  });
  const forLink = await propose(admin, 'POST', `/principals/${officer.id}/password-link`, {
    recipient: 'officer',
  });
  const forOwn = await propose(browser, 'POST', '/me/tokens', {});
  expect((await ann.ok('GET', '/me/tokens')).items).toHaveLength(1);

  for (const request of [forToken, forLink, forOwn]) await approve(request);
  await admin.refused('not-found', 'POST', `/requests/${forToken.id}/secret`);
  for (const request of [forToken, forOwn]) {
    expect((await ann.withToken((await collect(ann, request)).token).ok('GET', '/me')).id).toBe(ann.id);
  }
  const secret = new URL((await collect(officer, forLink)).url).hash.slice(1);
  expect((await browser.ok('POST', '/login/password', { secret, password: goodPassword })).principalId).toBe(
    officer.id,
  );
});

test('an approval lapses when the principal has gained a role since', async () => {
  const { admin, ann, propose, approve } = await governed();
  const request = await propose(admin, 'POST', `/principals/${ann.id}/tokens`);
  await admin.ok('PATCH', `/principals/${ann.id}`, { roles: ['admin'] });
  await approve(request, 'failed');
  expect((await ann.ok('GET', '/me/tokens')).items).toHaveLength(1);
});

test('a provider and a link wait for approval, which shows no secret, and their removal does not', async () => {
  const { admin, ann, propose, approve } = await governed();
  const settings = { issuer: idp.issuer, clientId: 'countersign', clientSecret: 'hush-hush' };
  const [first, rival] = [
    await propose(admin, 'PUT', '/oidc', settings),
    await propose(admin, 'PUT', '/oidc', settings),
  ];
  expect(JSON.stringify(first)).not.toContain('hush-hush');
  await admin.refused('not-found', 'GET', '/oidc');
  await approve(first);
  expect(await admin.ok('GET', '/oidc')).toMatchObject({ issuer: idp.issuer, hasClientSecret: true });
  await approve(rival, 'failed');

  const path = `/principals/${ann.id}/oidc`;
  await approve(await propose(admin, 'PUT', path, { subject: 'subject-of-ann' }));
  expect((await admin.ok('GET', path)).subject).toBe('subject-of-ann');
  expect([(await admin.send('DELETE', path)).status, (await admin.send('DELETE', '/oidc')).status]).toEqual([
    204, 204,
  ]);
});

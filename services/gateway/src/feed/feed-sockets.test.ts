import { FeedMessage, feedLimits } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Browser } from '../../test/browser.ts';
import { Listener, lock, staffed, subjectsOf, submit } from '../../test/listener.ts';

const system = useSystem();
const submitted = ['request.submitted'];

test("each caller is sent a request's life, its execution's lease too, only if they may see it", async () => {
  const [tenant, other] = await Promise.all([system.tenant(), system.tenant()]);
  const { ann, fin, out } = await staffed(tenant);
  const [requester, approver, admin, outsider, stranger] = await Promise.all(
    [ann, fin, tenant.admin, out, other.admin].map(({ token }) =>
      new Listener(system.url, { token }).subscribed(),
    ),
  );

  const id = await submit(ann);
  const { digest } = await fin.ok('POST', `/approvals/${id}/approve`, {});
  const execution = await ann.ok('POST', `/requests/${id}/executions`, { digest });
  await ann.ok('POST', `/executions/${execution.id}/complete`, { outcome: 'succeeded' });
  const life = [
    'request.submitted',
    'request.approved',
    'lease.granted',
    'request.applying',
    'lease.released',
  ];
  const types = [...life, 'request.completed'].map((name) => `countersign.${name}.v1`);
  for (const listener of [requester, approver, admin]) {
    await expect
      .poll(() => listener.items.map(({ event }) => event.type))
      .toEqual(expect.arrayContaining(types));
  }
  expect(approver.items).toEqual(requester.items);
  for (const message of requester.messages) FeedMessage.parse(message);

  // Each one's own lease comes after all that was withheld from them.
  const [own, foreign] = [await lock(out), await lock(other.admin)];
  await expect.poll(() => subjectsOf(outsider.items)).toEqual([own]);
  await expect.poll(() => subjectsOf(stranger.items)).toEqual([foreign]);
  const last = await lock(ann);
  await expect.poll(() => subjectsOf(requester.items)).toContain(last);
  expect(subjectsOf(requester.items)).not.toContain(own);
});

test('a client resumes on another replica from its last event, with nothing lost or repeated', async () => {
  const { ann } = await staffed(await system.tenant());
  const replica = await system.startService('gateway');
  onTestFinished(() => replica.stop());
  const first = await new Listener(replica.url, { token: ann.token, events: submitted }).subscribed();
  const before = await submit(ann);
  await expect.poll(() => subjectsOf(first.items)).toEqual([before]);

  await replica.stop();
  expect(await first.closed).toBe(1001);
  const meanwhile = await submit(ann);
  const second = new Listener(system.url, {
    token: ann.token,
    events: submitted,
    cursor: first.items[0].cursor,
  });
  await expect.poll(() => subjectsOf(second.items)).toEqual([meanwhile]);
  const after = await submit(ann);
  await expect.poll(() => subjectsOf(second.items)).toEqual([meanwhile, after]);
});

test('a withdrawn role narrows an open feed', async () => {
  const tenant = await system.tenant();
  const { ann } = await staffed(tenant);
  const auditor = await tenant.principal('aud', { roles: ['auditor'] });
  const events = [...submitted, 'lease.granted'];
  const listener = await new Listener(system.url, { token: auditor.token, events }).subscribed();
  const seen = await submit(ann);
  await expect.poll(() => subjectsOf(listener.items)).toEqual([seen]);

  await tenant.admin.ok('PATCH', `/principals/${auditor.id}`, { roles: [] });
  await submit(ann);
  const own = await lock(auditor);
  await expect.poll(() => subjectsOf(listener.items)).toEqual([seen, own]);
});

test('a revoked token, a deactivated principal and a suspended tenant each close the socket', async () => {
  const tenant = await system.tenant();
  const [ann, ben] = [await tenant.principal('ann'), await tenant.principal('ben')];
  const [revoked, deactivated, suspended] = await Promise.all(
    [ann, ben, tenant.admin].map(({ token }) =>
      new Listener(system.url, {}, { authorization: `Bearer ${token}` }).subscribed(),
    ),
  );

  const { items } = await tenant.admin.ok('GET', `/principals/${ann.id}/tokens`);
  await tenant.admin.ok('DELETE', `/tokens/${items[0].id}`);
  expect(await revoked.refusal()).toMatch(/^4401 .*revoked/);
  await tenant.admin.ok('PATCH', `/principals/${ben.id}`, { active: false });
  expect(await deactivated.refusal()).toMatch(/^4401 .*deactivated/);
  await system.operator.ok('POST', `/admin/tenants/${tenant.id}/suspend`);
  expect(await suspended.refusal()).toMatch(/^4403 .*suspended/);
});

test("a login's cookie works only from our own pages, and until the logout", async () => {
  const tenant = await system.tenant();
  const listed = 'https://listed.example';
  const replica = await system.startService('gateway', { COUNTERSIGN_CORS_ORIGINS: listed });
  onTestFinished(() => replica.stop());
  const [ann, browser] = [await tenant.principal('ann'), new Browser(replica.url)];
  await browser.join(tenant, ann);
  const from = (origin: string, fields = {}): Listener =>
    new Listener(replica.url, fields, { ...browser.headers, origin });

  for (const origin of ['https://other.example', 'null', listed]) {
    expect(await from(origin).refusal(), origin).toMatch(/^4403 /);
  }
  expect(await from('https://other.example', { token: ann.token }).refusal()).toMatch(/^4403 /);
  await from(listed, { token: ann.token }).subscribed();

  const own = await from(replica.url).subscribed();
  await browser.ok('DELETE', '/login');
  expect(await own.refusal()).toMatch(/^4401 /);
});

describe('a socket is closed with the cause', () => {
  test.for([
    [{ token: undefined }, /^4401 Log in/],
    [{ token: 'a b' }, /^4400 .*token/],
    [{ tenant: crypto.randomUUID() }, /^4401 .*not for the tenant/],
    [{ events: ['principal.*'] }, /^4400 .*matches no request or lease event/],
    [{ cursor: '-1' }, /^4400 .*cursor/],
    [{ cursor: '999999' }, /^4400 .*past the end/],
    [{ colour: 'red' }, /^4400 .*not a known field/],
    [{ token: 'x'.repeat(feedLimits.subscriptionBytes) }, /^1009$/],
  ] as const)('of bad subscription %$', async ([fields, refusal]) => {
    const { admin } = await system.tenant();
    expect(await new Listener(system.url, { token: admin.token, ...fields }).refusal()).toMatch(refusal);
  });

  test('of text that is not JSON, a token in the URL, the system token or a second message', async () => {
    const { token } = (await system.tenant()).admin;
    expect(await new Listener(system.url, '{').refusal()).toMatch(/^4400 .*not JSON/);
    expect(await new Listener(system.url, { token }, {}, `?token=${token}`).refusal()).toMatch(
      /^4400 .*no query/,
    );
    expect(await new Listener(system.url, { token: system.systemToken }).refusal()).toMatch(/^4403 /);
    const talkative = await new Listener(system.url, { token }).subscribed();
    talkative.socket.send('{"type":"subscribe"}');
    expect(await talkative.refusal()).toMatch(/^4400 .*one message/);
  });

  test("of one socket more than a principal's share, until one closes", async () => {
    const { token } = (await system.tenant()).admin;
    const open = (): Promise<Listener> => new Listener(system.url, { token }).subscribed();
    const [first] = await Promise.all(Array.from({ length: feedLimits.socketsPerPrincipal }, open));
    expect(await new Listener(system.url, { token }).refusal()).toMatch(/^4429 /);
    first.socket.close();
    await expect.poll(() => open().then(Boolean)).toBe(true);
  });
});

import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem({ services: ['gateway', 'policy'] });

async function limitedTo(human) {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann');
  await tenant.admin.ok('PATCH', '/tenant', { rateLimits: { human, other: 6000 } });
  return { tenant, ann };
}

const statuses = async (actors) =>
  (await Promise.all(actors.map((actor) => actor.send('GET', '/me')))).map(({ status }) => status);
const admitted = async (actors) => (await statuses(actors)).filter((status) => status === 200).length;

test('a new tenant allows a human 100 calls a minute, and anyone else 6,000', async () => {
  const { adminToken } = await system.operator.ok('POST', '/admin/tenants', { name: 'fresh' });
  const admin = system.operator.withToken(adminToken);
  const { id } = await admin.ok('POST', '/principals', { name: 'ann' });
  const { headers, body } = await admin.send('POST', `/principals/${id}/tokens`);
  expect([headers.get('x-ratelimit-limit'), headers.get('x-ratelimit-remaining')]).toEqual(['6000', '5998']);
  expect((await admin.withToken(body.token).send('GET', '/me')).headers.get('x-ratelimit-limit')).toBe('100');
});

test('a call past the limit is told when to come back, and others go on', async () => {
  const { tenant, ann } = await limitedTo(3);
  expect(await admitted([ann, ann, ann])).toBe(3);
  const { code, headers, body } = await ann.send('GET', '/me');
  expect([code, headers.get('x-ratelimit-remaining')]).toEqual(['rate-limited', '0']);
  expect(Number(headers.get('retry-after'))).toBe(body.retryAfter);
  expect(body.retryAfter).toBeGreaterThan(0);
  expect(await statuses([await tenant.principal('bob')])).toEqual([200]);
});

test('replicas share one limit, also when they reserve several places at a time', async () => {
  const second = await system.startService('gateway');
  const { ann } = await limitedTo(150);
  expect(
    await admitted(Array.from({ length: 200 }, (_, index) => (index % 2 ? ann : ann.at(second.url)))),
  ).toBe(150);
  await second.stop();
});

test('while Redis is down, a replica counts alone', async () => {
  const { ann } = await limitedTo(3);
  await system.redis.kill();
  expect(await admitted([ann, ann, ann, ann, ann])).toBe(3);
  await system.redis.start();
});

import { type DelegationRecord, delegationEvents, type Page, policy } from '@countersign/contracts';
import { type Actor, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();
const inDays = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString();
const until = inDays(7);

async function office() {
  const tenant = await system.tenant();
  const [ann, bob, cat] = await Promise.all(['ann', 'bob', 'cat'].map((name) => tenant.principal(name)));
  return { tenant, ann: ann!, bob: bob!, cat: cat! };
}

const delegate = (from: Actor, fields: object) =>
  from.ok<DelegationRecord>('POST', '/delegations', { until, ...fields });

async function idsSeenBy(actor: Actor, query = '') {
  return (await actor.ok<Page<DelegationRecord>>('GET', `/delegations${query}`)).items.map(({ id }) => id);
}

test('a delegation is in the directory until it is revoked', async () => {
  const { tenant, ann, bob } = await office();
  const scope = { when: 'payload.amount < 100', follow: true };
  const made = await delegate(ann, { to: 'BOB', actions: 'payments.*', ...scope });
  expect(made).toMatchObject({
    delegator: ann.id,
    to: bob.id,
    until,
    actions: ['payments.*'],
    state: 'active',
    ...scope,
  });
  const synced = async () =>
    JSON.stringify(await system.call(policy.syncDirectory, { since: 0 }, { tenantId: tenant.id }));
  expect(await synced()).toContain(made.id);

  await ann.ok('DELETE', `/delegations/${made.id}`);
  await ann.ok('DELETE', `/delegations/${made.id}`);
  expect(await synced()).not.toContain(made.id);
  expect(
    (await tenant.events()).filter(({ subject }) => subject === made.id).map(({ type }) => type),
  ).toEqual([delegationEvents.created.type, delegationEvents.revoked.type]);
});

test('its two parties and admins see a delegation, and only its delegator or an admin revokes it', async () => {
  const { tenant, ann, bob, cat } = await office();
  const now = await delegate(ann, { to: bob.id });
  const later = await delegate(ann, { to: 'cat', from: inDays(1) });
  expect(await idsSeenBy(ann)).toEqual([later.id, now.id]);
  expect(await idsSeenBy(bob, '?delegator=ann')).toEqual([now.id]);
  expect(await idsSeenBy(tenant.admin, '?state=scheduled')).toEqual([later.id]);

  await cat.refused('not-found', 'DELETE', `/delegations/${now.id}`);
  await bob.refused('forbidden', 'DELETE', `/delegations/${now.id}`);
  await tenant.admin.ok('DELETE', `/delegations/${now.id}`);
  expect([await idsSeenBy(ann, '?state=revoked'), await idsSeenBy(ann, '?state=active')]).toEqual([
    [now.id],
    [],
  ]);
});

test('a cycle of any length is refused while its windows overlap', async () => {
  const { ann, bob, cat } = await office();
  const first = await delegate(ann, { to: 'bob' });
  await delegate(bob, { to: 'cat', follow: true });
  await bob.refused('conflict', 'POST', '/delegations', { to: 'ann', until });
  await cat.refused('conflict', 'POST', '/delegations', { to: 'ann', until });

  await delegate(cat, { to: 'ann', from: until, until: inDays(14) });
  await ann.ok('DELETE', `/delegations/${first.id}`);
  expect(await delegate(cat, { to: 'ann' })).toMatchObject({ state: 'active' });
});

test('of racing delegations that would make a ring, one is refused', async () => {
  const tenant = await system.tenant();
  const ring = await Promise.all(['a', 'b', 'c', 'd', 'e', 'f'].map((name) => tenant.principal(name)));
  const answers = await Promise.all(
    ring.map((person, n) =>
      person.send('POST', '/delegations', { to: ring[(n + 1) % ring.length]!.id, until }),
    ),
  );
  expect(answers.flatMap(({ code }) => code ?? [])).toEqual(['conflict']);
});

test('a delegation that could never work is refused, and the field is named', async () => {
  const { tenant, ann, cat } = await office();
  await tenant.admin.ok('PATCH', `/principals/${cat.id}`, { active: false });
  await tenant.admin.refused('forbidden', 'POST', '/delegations', { to: 'bob', until });
  for (const [field, body] of [
    ['to', { to: 'ANN' }],
    ['to', { to: 'admin' }],
    ['to', { to: 'cat' }],
    ['to', { to: 'nobody' }],
    ['until', { until: inDays(-1) }],
    ['until', { from: inDays(8) }],
    ['until', { until: '9999-12-31T23:59:59-05:00' }],
    ['actions', { actions: [] }],
    ['when', { when: 'payload.amount <' }],
    ['when', { when: '' }],
  ] as const) {
    const problem = await ann.refused('validation', 'POST', '/delegations', { to: 'bob', until, ...body });
    expect(problem.errors?.[0]?.field, JSON.stringify(body)).toBe(field);
  }
});

import { Simulation } from '@countersign/contracts';
import { type Actor, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();
const stages = [{ name: 's', approvers: { roles: ['finance'] } }];
const request = {
  action: 'pay',
  title: 'Pay',
  payload: { amount: 50 },
  resources: [{ type: 'account', id: 'main' }],
};

const simulate = async (admin: Actor, fields: object = {}) =>
  Simulation.parse(await admin.ok('POST', '/policies/simulate', { request, ...fields }));

test('a simulation gives the plan, the risk and the reason for every policy', async () => {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann', { roles: ['finance'] });
  await tenant.principal('bot', { kind: 'agent' });
  await tenant.admin.ok('PUT', '/risk-rules/payments', {
    criticality: 10,
    magnitude: 'payload.amount',
    blastRadius: 0,
  });
  const matches = {
    action: { action: 'deploy' },
    requester: { requester: 'human-*' },
    resource: { resource: 'vm/*' },
    when: { when: 'payload.amount > 100' },
    yes: { requester: 'bot' },
  };
  for (const [name, match] of Object.entries(matches)) await tenant.policy(name, { match, stages });

  const { outcome, plan, risk, policies, names } = await simulate(tenant.admin, { requester: 'BOT' });
  expect([outcome, risk?.score, names[ann.id]]).toEqual(['review', 19, 'ann']);
  expect(plan?.policies).toMatchObject([
    { stages: [{ id: 'yes/s', tiers: [{ seats: [{ people: [ann.id] }] }] }] },
  ]);
  expect(policies.map(({ name, matched, reason }) => [name, matched, reason])).toEqual([
    ['yes', true, 'It matches, and asks for review.'],
    ['requester', false, 'The requester does not match human-*.'],
    ['resource', false, 'No resource matches vm/*.'],
    ['when', false, 'match.when is false: payload.amount > 100'],
    ['action', false, 'The action does not match deploy.'],
  ]);
});

test('a request that would be refused is an answer, with the cause', async () => {
  const tenant = await system.tenant();
  expect(await simulate(tenant.admin)).toMatchObject({ outcome: 'no-matching-policy', plan: null });
  await tenant.policy('p', { stages });
  expect(await simulate(tenant.admin)).toMatchObject({
    outcome: 'unsatisfiable',
    plan: { policies: [{ name: 'p' }] },
  });
  await tenant.policy('q', { match: { when: 'payload.total > 1' }, stages });
  expect(await simulate(tenant.admin)).toMatchObject({
    outcome: 'policy-error',
    detail: expect.stringContaining('payload.total is missing'),
    policies: [
      { name: 'p', matched: true },
      { name: 'q', matched: false },
    ],
  });
});

test('drafts stand in for the active versions, stored or not, and nothing is kept', async () => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  await tenant.policy('p', { effect: 'deny' });
  await admin.ok('PUT', '/policies/p?draft=true', { effect: 'approve', match: {} });
  const events = await tenant.events();

  expect(await simulate(admin, { drafts: [{ name: 'P' }] })).toMatchObject({
    outcome: 'approve',
    policies: [{ version: 2 }],
  });
  const drafts = [
    { document: 'name: p\neffect: approve\nmatch: { when: rules.hours.night && backlog > 5 }' },
    {
      kind: 'rule-set',
      name: 'hours',
      document: { rules: { night: "now.during('22:00-06:00', 'Asia/Tokyo')" } },
    },
  ];
  const at = async (now: string) => (await simulate(admin, { drafts, now, backlog: 6 })).outcome;
  expect([await at('2030-01-01T13:00:00Z'), await at('2030-01-01T12:59:00Z')]).toEqual([
    'approve',
    'no-matching-policy',
  ]);

  expect((await simulate(admin)).outcome).toBe('deny');
  expect(await tenant.events()).toEqual(events);
  expect(await admin.ok('GET', '/rule-sets')).toMatchObject({ items: [] });
});

test('a faulty or unknown draft is refused by its place in the list', async () => {
  const { admin } = await system.tenant();
  const errorsFor = async (draft: object) =>
    (await admin.refused('validation', 'POST', '/policies/simulate', { request, drafts: [draft] })).errors;
  expect(await errorsFor({ document: 'name: p\neffect: denny' })).toMatchObject([
    { field: 'drafts[0].effect', line: 2 },
  ]);
  expect(await errorsFor({ name: 'absent' })).toMatchObject([{ field: 'drafts[0].name' }]);
});

test('a simulation leaves a lease on its resources with its holder and token', async () => {
  const tenant = await system.tenant();
  await tenant.policy('p', { effect: 'approve', match: {} });
  const { id, fencingToken } = await tenant.admin.ok('POST', '/locks', { resources: request.resources });
  expect((await simulate(tenant.admin)).outcome).toBe('approve');
  expect(await tenant.admin.ok('GET', '/locks')).toMatchObject({ items: [{ id, fencingToken }] });
});

test("a simulation names an application's groups, and reads a backlog of 0 unless it is given one", async () => {
  const tenant = await system.tenant();
  const ann = await tenant.principal('ann');
  await tenant.policy('p', { stages: [{ name: 's', approvers: { group: 'leads' } }] });
  const request = { action: 'pay', title: 'Pay' };
  expect(
    await tenant.admin.ok('POST', '/policies/simulate', { request, groups: { leads: ['ANN'] } }),
  ).toMatchObject({
    plan: { backlog: 0, policies: [{ stages: [{ tiers: [{ seats: [{ people: [ann.id] }] }] }] }] },
  });
  const { errors } = await tenant.admin.refused('validation', 'POST', '/policies/simulate', {
    request,
    groups: { leads: ['ann', 'x'] },
  });
  expect(errors).toMatchObject([{ field: 'groups.leads[1]' }]);
});

import type { Output, policy, Simulation } from '@countersign/contracts';
import { type Actor, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

type Replay = Output<typeof policy.replay>;

const system = useSystem();
const submit = (actor: Actor, fields: object) =>
  actor.ok<{ id: string; digest: string }>('POST', '/requests', { action: 'pay', title: 'Pay', ...fields });

const threshold = (amount: number, quorum = 1) => ({
  autoApprove: `payload.amount < ${amount}`,
  stages: [{ name: 's', approvers: { roles: ['finance'] }, quorum }],
});

test('a replay lists the past requests that a draft would plan differently, and no others', async () => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  await tenant.principal('ann', { roles: ['finance'] });
  await tenant.policy('p', threshold(100));
  for (const amount of [10, 70, 500]) await submit(admin, { title: `Pay ${amount}`, payload: { amount } });
  await tenant.principal('bob', { roles: ['finance'] });
  const replay = (draft: object, fields: object = {}) =>
    admin.ok<Replay>('POST', '/policies/replay', { drafts: [{ name: 'p', ...draft }], ...fields });

  expect(await replay({ document: threshold(100) })).toEqual({ examined: 3, items: [], nextCursor: null });
  expect((await replay({ document: threshold(100, 3) })).items).toMatchObject([
    {
      title: 'Pay 500',
      before: 'review',
      after: 'unsatisfiable',
      detail: expect.stringContaining('too few'),
    },
  ]);

  await admin.ok('PUT', '/policies/p?draft=true', threshold(50, 2));
  const first = await replay({}, { limit: 1 });
  expect(first.items).toMatchObject([
    {
      title: 'Pay 500',
      changes: [{ path: 'policies[p].stages[s].tiers[0].seats[0].count', before: 1, after: 2 }],
    },
  ]);
  expect(await replay({}, { cursor: first.nextCursor })).toMatchObject({
    examined: 2,
    items: [{ title: 'Pay 70', before: 'approve', after: 'review' }],
    nextCursor: null,
  });
});

test("an action's recorded outcomes are its failure rate, and no other action's", async () => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  await tenant.policy('p', { effect: 'approve', match: {} });
  for (const outcome of ['succeeded', 'failed', 'succeeded', 'succeeded']) {
    const { id, digest } = await submit(admin, {});
    const execution = await admin.ok<{ id: string }>('POST', `/requests/${id}/executions`, { digest });
    await admin.ok('POST', `/executions/${execution.id}/complete`, { outcome });
  }
  const riskOf = async (action: string) =>
    (await admin.ok<Simulation>('POST', '/policies/simulate', { request: { action, title: 'Try' } })).risk;
  await expect.poll(() => riskOf('PAY'), { timeout: 30_000 }).toMatchObject({ failureRate: 25, score: 92.5 });
  expect(await riskOf('other')).toMatchObject({ failureRate: 0 });
});

test("an admin's correction of a lapsed execution replaces its failure", async () => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  await tenant.policy('p', { effect: 'approve', match: {} });
  const { id, digest } = await submit(admin, {});
  const execution = await admin.ok<{ id: string }>('POST', `/requests/${id}/executions`, {
    digest,
    ttl: '1s',
  });
  const rate = async () =>
    (await admin.ok<Simulation>('POST', '/policies/simulate', { request: { action: 'pay', title: 'Try' } }))
      .risk?.failureRate;
  await expect.poll(rate, { timeout: 30_000 }).toBe(100);
  await admin.ok('POST', `/executions/${execution.id}/corrections`, {
    outcome: 'succeeded',
    reason: 'The bank confirmed it.',
  });
  await expect.poll(rate, { timeout: 30_000 }).toBe(0);
});

test('a submit is refused by name when no policy covers it, one cannot be evaluated, or its people fall short', async () => {
  const tenant = await system.tenant();
  const refused = (code: 'no-matching-policy' | 'policy-error' | 'unsatisfiable', amount: unknown) =>
    tenant.admin.refused(code, 'POST', '/requests', { action: 'pay', title: 'Pay', payload: { amount } });
  await refused('no-matching-policy', 1);
  await tenant.policy('limit', threshold(100));
  await refused('unsatisfiable', 100);
  expect((await refused('policy-error', '5')).detail).toMatch(
    /policy limit .*payload\.amount.*text and a number/,
  );
});

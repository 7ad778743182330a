import type { RequestView, Statistics } from '@countersign/contracts';
import { type Actor, useSystem } from '@countersign/test-kit';
import { beforeAll, expect, test } from 'vitest';

const system = useSystem();
const statistics = (who: Actor, query = '') => who.ok<Statistics>('GET', `/statistics?${query}`);
const minuteMs = 60_000;

let people: Record<'admin' | 'ann' | 'bob' | 'stranger', Actor>;

beforeAll(async () => {
  const tenant = await system.tenant();
  const { admin } = tenant;
  const [ann, bob] = [await tenant.principal('ann'), await tenant.principal('bob')];
  people = { admin, ann, bob, stranger: await tenant.principal('stranger') };
  await tenant.policy('pay', {
    match: { action: 'pay' },
    stages: [{ name: 's', approvers: { users: ['ann'] } }],
  });
  await tenant.policy('deploy', {
    match: { action: 'deploy' },
    stages: [{ name: 's', approvers: { users: ['bob'] }, timeout: '10ms' }],
  });

  /** Plays a request out, then moves it to a known time, as if its decision had taken so many minutes. */
  async function play(
    action: string,
    at: string,
    minutes: number,
    end?: (request: RequestView) => Promise<unknown>,
  ) {
    const request = await admin.ok<RequestView>('POST', '/requests', { action, title: at });
    await end?.(request);
    await system.sql(
      `update voting.requests set submitted_at = $2::timestamptz,
         decided_at = case when decision is not null then $2::timestamptz + $3 * interval '1 minute' end
       where id = $1`,
      [request.id, at, minutes],
    );
  }
  const vote = (decision: string) => (request: RequestView) =>
    ann.ok('POST', `/requests/${request.id}/votes`, { decision, reason: 'Because' });

  await play('pay', '2020-01-01T10:00Z', 10, async (request) => {
    await vote('approve')(request);
    const { id } = await admin.ok<{ id: string }>('POST', `/requests/${request.id}/executions`, {
      digest: request.digest,
    });
    await admin.ok('POST', `/executions/${id}/complete`, { outcome: 'succeeded' });
  });
  await play('pay', '2020-01-01T11:00Z', 20, vote('approve'));
  await play('pay', '2020-01-01T23:30Z', 30, vote('reject'));
  await play('deploy', '2020-01-02T10:00Z', 100, ({ id }) => admin.ok('GET', `/requests/${id}?wait=30s`));
  await play('pay', '2020-01-02T11:00Z', 999, ({ id }) => admin.ok('POST', `/requests/${id}/cancel`, {}));
  await play('pay', '2020-01-05T10:00Z', 0);
  await admin.ok('POST', '/requests', { action: 'pay', title: 'Drafts do not count', draft: true });
});

test('the total counts outcomes, and leaves cancellations out of the rate and the times', async () => {
  expect((await statistics(people.admin)).total).toEqual({
    submitted: 6,
    pending: 1,
    approved: 2,
    rejected: 1,
    expired: 1,
    cancelled: 1,
    completed: 1,
    failed: 0,
    approvalRate: 0.5,
    timeToDecision: { meanMs: 40 * minuteMs, medianMs: 25 * minuteMs, p90Ms: 79 * minuteMs },
    overdue: 1,
    overdueShare: 1 / 6,
  });
});

test('it is broken down by action and by approver, busiest first', async () => {
  const { byAction, byApprover } = await statistics(people.admin);
  expect(byAction).toMatchObject([
    { action: 'pay', submitted: 5, approvalRate: 2 / 3, overdueShare: 0 },
    { action: 'deploy', submitted: 1, approvalRate: 0, overdueShare: 1 },
  ]);
  expect(byApprover).toMatchObject([
    {
      name: 'ann',
      submitted: 5,
      votes: { approve: 2, reject: 1, abstain: 0 },
      timeToVote: { meanMs: expect.any(Number) },
    },
    { name: 'bob', submitted: 1, overdue: 1, votes: { approve: 0, reject: 0, abstain: 0 }, timeToVote: null },
  ]);
  expect(await statistics(people.admin, 'top=1')).toMatchObject({ byAction: [{}], byApprover: [{}] });
});

test('days, and the range itself, are those of the time zone', async () => {
  const days = async (query: string) =>
    (await statistics(people.admin, query)).byDay.map(({ day, submitted }) => `${day}: ${submitted}`);
  expect(await days('to=2020-01-02')).toEqual(['2020-01-01: 3', '2020-01-02: 2']);
  expect(await days('from=2020-01-02&timeZone=Asia/Kolkata')).toEqual(['2020-01-02: 3', '2020-01-05: 1']);
});

test('anyone but an auditor is told only of the requests that they take part in', async () => {
  expect(await statistics(people.bob)).toMatchObject({
    total: { submitted: 1 },
    byAction: [{ action: 'deploy' }],
  });
  expect(await statistics(people.stranger)).toMatchObject({
    total: { submitted: 0, approvalRate: null, timeToDecision: null, overdueShare: null },
    byDay: [],
    byAction: [],
    byApprover: [],
  });
  expect((await statistics((await system.tenant()).admin)).total.submitted).toBe(0);
});

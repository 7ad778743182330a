import assert from 'node:assert/strict';
import { LogFollower } from '../log-follower.ts';
import { elapsedMs, forSeconds, latencies, median, times } from '../measure.ts';
import type { Suite } from '../suite.ts';
import type { Tenant } from '../tenant.ts';

interface Request {
  readonly id: string;
  readonly state: string;
}

const reviewedBy = (role: string) => [{ name: 'review', approvers: { roles: [role] } }];

/** Every policy matches the action, so each submit evaluates 1,000 conditions. One of them holds. */
async function submitAmongPolicies(tenant: Tenant, seconds: number): Promise<number[]> {
  const policyCount = 1000;
  const buyer = await tenant.principal('buyer', { kind: 'agent' });
  await tenant.principal('reviewer', { roles: ['reviewer'] });
  await times(policyCount, 4, (branch) =>
    tenant.policy(`branch-${branch}`, {
      match: { action: 'orders.*', when: `payload.branch == ${branch} && payload.amount > 100` },
      stages: reviewedBy('reviewer'),
    }),
  );

  return forSeconds(seconds, 1, (index) =>
    elapsedMs(async () => {
      const order = {
        action: 'orders.place',
        title: 'Order',
        payload: { branch: index % policyCount, amount: 500 },
      };
      assert.equal((await buyer.call<Request>('POST', '/requests', order)).state, 'pending');
    }),
  );
}

/** Everyone fits two of five kinds of seat, so a vote may have to move others. It times the deciding vote. */
async function decideSeats(tenant: Tenant, repeats: number): Promise<number[]> {
  const [people, kinds, seatsOfAKind] = [500, 5, 50];
  const role = (index: number) => `faculty-${index % kinds}`;
  const clerk = await tenant.principal('clerk', { kind: 'agent' });
  const members = await times(people, 4, (index) =>
    tenant.principal(`member-${index}`, { roles: [role(index), role(index + 1)] }),
  );
  const seats = Array.from({ length: kinds }, (_, kind) => ({
    count: seatsOfAKind,
    approvers: { roles: [role(kind)] },
  }));
  await tenant.policy('senate', { match: { action: 'motions.pass' }, stages: [{ name: 'senate', seats }] });

  return times(repeats, 1, async () => {
    const { id } = await clerk.call<Request>('POST', '/requests', {
      action: 'motions.pass',
      title: 'Motion',
    });
    const vote = async (index: number) =>
      (await members[index]?.call<Request>('POST', `/requests/${id}/votes`, { decision: 'approve' }))?.state;
    const last = kinds * seatsOfAKind - 1;
    await times(last, 8, async (index) => assert.equal(await vote(index), 'pending'));
    await new LogFollower(tenant.admin).settled();
    return elapsedMs(async () => assert.equal(await vote(last), 'approved'));
  });
}

/** From the vote that rejects a parent to the answer. Each child is then read, and must be rejected already. */
async function cascade(tenant: Tenant, repeats: number): Promise<number[]> {
  const planner = await tenant.principal('planner', { kind: 'agent' });
  const reviewer = await tenant.principal('reviewer', { roles: ['reviewer'] });
  await tenant.policy('step', { match: { action: 'plans.step' }, stages: reviewedBy('reviewer') });
  const submit = (parent?: string) =>
    planner.call<Request>('POST', '/requests', { action: 'plans.step', title: 'Step', parent });

  return times(repeats, 1, async () => {
    const parent = await submit();
    const children = await times(1000, 16, () => submit(parent.id));
    await new LogFollower(tenant.admin).settled();
    const rejection = { decision: 'reject', reason: 'Not this plan.' };
    const cascadeMs = await elapsedMs(() => reviewer.call('POST', `/requests/${parent.id}/votes`, rejection));
    for (const { id } of children.toReversed()) {
      assert.equal((await planner.call<Request>('GET', `/requests/${id}`)).state, 'rejected');
    }
    return cascadeMs;
  });
}

/** Planning and counting at their limits, each for one client in a tenant of its own. */
export const policies: Suite = async (rig, { seconds, repeats }) => {
  const system = await rig.countersign();
  const submit = latencies(await submitAmongPolicies(await system.newTenant(), seconds));
  const seatsMs = median(await decideSeats(await system.newTenant(), repeats));
  const cascadeMs = median(await cascade(await system.newTenant(), repeats));
  return {
    figures: { submit, seats: { p50Ms: seatsMs }, cascade: { p50Ms: cascadeMs } },
    targets: [
      { what: 'median submit with 1,000 active policies', measured: submit.p50Ms, unit: 'ms', under: 100 },
      { what: 'deciding vote on a seats stage of 500 people', measured: seatsMs, unit: 'ms', under: 50 },
      { what: 'cascade over 1,000 children', measured: cascadeMs, unit: 'ms', under: 500 },
    ],
  };
};

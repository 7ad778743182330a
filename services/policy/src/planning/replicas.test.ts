import { policy, Refusal } from '@countersign/contracts';
import { useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem({ services: ['gateway', 'policy', 'policy', 'policy'] });

test('an acknowledged change to a policy or a person is in the very next plan, on whichever replica', async () => {
  const tenant = await system.tenant();
  const input = { requester: tenant.admin.id, proposal: { action: 'pay', title: 'Pay' }, backlog: 0 };
  const seatsNow = async () => {
    const calls = Array.from({ length: 9 }, () =>
      system.call(policy.planRequest, input, { tenantId: tenant.id }),
    );
    const seats = (await Promise.all(calls)).map((answer) => {
      const seat =
        answer instanceof Refusal ? undefined : answer.plan.policies[0]?.stages[0]?.tiers[0]?.seats[0];
      return seat && `${seat.count} of ${seat.people.length}`;
    });
    return [...new Set(seats)];
  };

  for (let size = 1; size <= 8; size++) {
    await tenant.admin.ok('POST', '/principals', { name: `member-${size}`, roles: ['board'] });
    expect(await seatsNow()).toEqual([size === 1 ? undefined : `${size - 1} of ${size}`]);
    await tenant.policy('p', { stages: [{ name: 's', approvers: { roles: ['board'] }, quorum: size }] });
    expect(await seatsNow()).toEqual([`${size} of ${size}`]);
  }
  await tenant.admin.ok('POST', '/policies/p/retire');
  expect(await seatsNow()).toEqual([undefined]);
});

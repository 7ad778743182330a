import { readFileSync } from 'node:fs';
import type { JsonObject, RequestView } from '@countersign/contracts';
import { type Actor, type TestTenant, useSystem } from '@countersign/test-kit';
import { expect, test } from 'vitest';

const system = useSystem();

async function tenantWith(example: string): Promise<TestTenant> {
  const tenant = await system.tenant();
  const file = new URL(`../../../../docs/examples/policies/${example}.yaml`, import.meta.url);
  await tenant.policy(example, readFileSync(file, 'utf8'));
  return tenant;
}

const submit = (requester: Actor, proposal: JsonObject) =>
  requester.ok<RequestView>('POST', '/requests', { title: 'An example', ...proposal });
const vote = (voter: Actor, { id }: RequestView, body: JsonObject = { decision: 'approve' }) =>
  voter.ok<RequestView>('POST', `/requests/${id}/votes`, body);
const openStages = ({ stages }: RequestView) =>
  stages.filter(({ state }) => state === 'open').map(({ id }) => id);

test('a purchase goes to the manager, then to finance and legal side by side', async () => {
  const tenant = await tenantWith('purchase');
  const manager = await tenant.principal('team-lead');
  const finance = await tenant.principal('controller', {
    roles: ['finance'],
    attributes: { costCentres: ['research'] },
  });
  const legal = await tenant.principal('counsel', { roles: ['legal'] });
  const request = await submit(await tenant.principal('engineer', { manager: manager.id }), {
    action: 'purchase.order',
    payload: { amount: 9000, costCentre: 'research', newSupplier: true },
  });
  expect(openStages(request)).toEqual(['purchase/manager']);
  expect(openStages(await vote(manager, request))).toEqual(['purchase/finance', 'purchase/legal']);
  expect((await vote(legal, request)).state).toBe('pending');
  expect((await vote(finance, request)).state).toBe('approved');
});

test("an agent's transfer goes to its sponsor, then to the CFO when finance is too few", async () => {
  const tenant = await tenantWith('large-transfer');
  const sponsor = await tenant.principal('treasurer', { roles: ['finance'] });
  await tenant.principal('finance-1', { roles: ['finance'] });
  const cfo = await tenant.principal('cfo', { roles: ['cfo'] });
  const request = await submit(
    await tenant.principal('payment-bot', { kind: 'agent', manager: sponsor.id }),
    {
      action: 'payments.transfer',
      payload: { amount: 48_213 },
      resources: [{ type: 'account', id: 'main' }],
    },
  );
  expect(request.content.chain).toEqual([sponsor.id]);
  expect((await vote(sponsor, request)).stages[1]).toMatchObject({ state: 'open', tier: 1 });
  const sign = await cfo.enrolKey();
  expect((await vote(cfo, request, sign(request, ['large-transfer/finance']))).state).toBe('approved');
});

test("a deploy's stage follows the tenant's risk rules, and the requester can only raise it", async () => {
  const tenant = await tenantWith('production-deploy');
  for (const role of ['sre', 'security', 'deployer']) await tenant.principal(role, { roles: [role] });
  await tenant.admin.ok('PUT', '/risk-rules/deploys', { criticality: 50, magnitude: 50, blastRadius: 50 });
  const deploy = async (risk: JsonObject) =>
    openStages(
      await submit(tenant.admin, {
        action: 'deploy.release',
        resources: [{ type: 'service', id: 'prod-api' }],
        risk,
      }),
    );
  expect(await deploy({ criticality: 0, magnitude: 0 })).toEqual(['production-deploy/review']);
  expect(await deploy({ criticality: 100, magnitude: 100 })).toEqual(['production-deploy/joint-review']);
});

test('the fifth signature of a board of seven carries a resolution', async () => {
  const tenant = await tenantWith('board');
  const members = await Promise.all(
    Array.from({ length: 7 }, (_, n) => tenant.principal(`member-${n}`, { roles: ['board'] })),
  );
  const request = await submit(tenant.admin, { action: 'board.resolution' });
  const states = [];
  for (const member of members.slice(0, 5)) {
    const sign = await member.enrolKey();
    states.push((await vote(member, request, sign(request, ['board/members']))).state);
  }
  expect(states).toEqual(['pending', 'pending', 'pending', 'pending', 'approved']);
});

import { useSystem } from '@countersign/test-kit';
import { verifyReceipt } from '@countersign/verifier';
import { expect, test } from 'vitest';
import { finance, foundCompany } from './company.ts';

const system = useSystem({ services: ['gateway', 'policy', 'voting', 'audit'] });

test('two of three are signed among tiers, risk scores, waivers that do not hold and unrelated policies', async () => {
  const { admin, ann, bob, bot, receiptOf } = await foundCompany(system);
  const documents = {
    pay: {
      match: { action: 'pay', requester: 'b*', resource: 'account/*', when: 'payload.amount > 10' },
      autoApprove: "risk.score < 20 && 'treasury' in requester.roles",
      stages: [
        { ...finance, timeout: '2h', escalate: [{ approvers: { users: ['mal'] }, timeout: '4h' }] },
        { name: 'board', approvers: { roles: ['legal'] }, when: 'risk.score < 50' },
      ],
      execute: { by: { roles: ['finance'] } },
    },
    freeze: { match: { action: 'deploy.*', when: 'backlog > 5' }, effect: 'deny' },
    interns: { match: { requester: 'intern-*', resource: 'host/*' }, effect: 'deny' },
    petty: { match: { action: 'pay', when: 'payload.amount <= 10' }, effect: 'approve' },
  };
  for (const [name, document] of Object.entries(documents))
    await admin.putPolicy({ name, document: JSON.stringify(document) });
  const trust = await admin.getPinnedTrustFile();

  const request = await bot.submitRequest({
    action: 'pay',
    title: 'Pay',
    payload: { to: 'Acme', amount: 100 },
    resources: [{ type: 'account', id: 'main' }],
  });
  await bob.sign(await ann.sign(request));
  expect(await verifyReceipt(await receiptOf(request), trust)).toMatchObject({
    assurance: 'signed',
    signers: [ann.id, bob.id],
  });
});

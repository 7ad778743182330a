import { useSystem } from '@countersign/test-kit';
import { verifyReceipt } from '@countersign/verifier';
import { expect, test } from 'vitest';
import { type Company, foundCompany } from './company.ts';

const system = useSystem();

test.each<[string, (company: Company) => Promise<unknown>, string]>([
  ['the log key is rotated', ({ admin }) => admin.rotateLogKey(), 'signed'],
  ["a signer's key is revoked", ({ ann }) => ann.api.revokeKey({ id: ann.keyId }), 'logged'],
  ['a signer is erased', ({ admin, ann }) => admin.erasePrincipal({ id: ann.id }), 'logged'],
  [
    'its policy is replaced',
    ({ admin }) => admin.putPolicy({ name: 'pay', document: 'effect: deny' }),
    'logged',
  ],
])(
  'after %s, a receipt is still signed under the trust file of its time',
  async (_, change, underNewFile) => {
    const company = await foundCompany(system);
    const { admin, ann, bob, submit, receiptOf, trust } = company;
    const request = await bob.sign(await ann.sign(await submit(), 'pay/finance', { reason: 'Checked' }));
    const kept = await receiptOf(request);
    await change(company);

    const newer = await admin.getPinnedTrustFile();
    expect((await verifyReceipt(kept, trust)).assurance).toBe('signed');
    for (const receipt of [kept, await receiptOf(request)]) {
      expect((await verifyReceipt(receipt, newer)).assurance).toBe(underNewFile);
    }
  },
);

test('votes attested before and after a rotation verify in one receipt', async () => {
  const { admin, ann, bob, submit, receiptOf } = await foundCompany(system);
  const { id } = await submit();
  await ann.api.approve({ id });
  await admin.rotateAttestationKey();
  await bob.api.approve({ id });
  const { votes } = await verifyReceipt(await receiptOf({ id }), await admin.getTrustFile());
  expect(new Set(votes.map(({ signature }) => signature.publicKey)).size).toBe(2);
});

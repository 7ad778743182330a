import type { TrustFile } from '@countersign/contracts';
import { openTrustedCheckpoint } from '@countersign/proofs';
import { useSystem } from '@countersign/test-kit';
import { verifyReceipt } from '@countersign/verifier';
import { expect, test } from 'vitest';
import { caughtUp, search, withRequest } from '../../test/fixtures.ts';

const system = useSystem();

test('after a rotation, old receipts verify with either trust file and new ones with the new', async () => {
  const { tenant, ann, id } = await withRequest(system);
  await ann.ok('POST', `/requests/${id}/votes`, { decision: 'approve' });
  const fetchBoth = async () =>
    [await ann.ok('GET', `/requests/${id}/receipt`), await ann.ok('GET', '/audit/trust')] as const;

  const [oldReceipt, oldTrust] = await fetchBoth();
  await ann.refused('forbidden', 'POST', '/admin/log-key/rotate');
  const { logKey, retiredKey } = await tenant.admin.ok('POST', '/admin/log-key/rotate');
  const [newReceipt, newTrust] = await fetchBoth();

  expect([retiredKey, logKey]).toEqual([oldTrust.logKey, newTrust.logKey]);
  for (const [receipt, trust] of [
    [oldReceipt, oldTrust],
    [oldReceipt, newTrust],
    [newReceipt, newTrust],
  ]) {
    expect(await verifyReceipt(receipt, trust)).toMatchObject({ state: 'approved' });
  }
  await expect(verifyReceipt(newReceipt, oldTrust)).rejects.toThrow(/not signed by the trusted key/);
  await caughtUp(system, tenant);
  expect(await search(tenant.admin, 'type=log-key.rotated')).toMatchObject([{ actor: tenant.admin.id }]);
});

test('rotations that race leave one private key, and no checkpoint that its key cannot vouch for', async () => {
  const { admin, id } = await system.tenant();
  const rotateAndRead = async () => {
    const [note] = await Promise.all([
      admin.ok<string>('GET', '/audit/checkpoint'),
      admin.ok('POST', '/admin/log-key/rotate'),
    ]);
    return note;
  };
  const notes = await Promise.all(Array.from({ length: 5 }, rotateAndRead));

  const trust = await admin.ok<TrustFile>('GET', '/audit/trust');
  expect(trust.retiredLogKeys).toHaveLength(5);
  for (const note of notes) await expect(openTrustedCheckpoint(note, trust)).resolves.toBeDefined();
  expect(
    await system.sql('select generation from audit.log_keys where tenant_id = $1 and sealed is not null', [
      id,
    ]),
  ).toEqual([{ generation: 6 }]);
});

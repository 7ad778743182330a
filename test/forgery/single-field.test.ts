import type { Receipt, TrustFile } from '@countersign/contracts';
import { VerificationError } from '@countersign/proofs';
import { useSystem } from '@countersign/test-kit';
import { type Verification, verifyReceipt } from '@countersign/verifier';
import { alterations } from '@countersign/verifier/testing';
import { beforeAll, expect, test } from 'vitest';
import { finance, foundCompany } from './company.ts';

const system = useSystem();
let receipt: Receipt;
let trust: TrustFile;
let good: Verification;

// As much as one receipt can hold: three algorithms, two policies, a rule set, a chain, a risk rule, an outcome.
beforeAll(async () => {
  const { admin, ann, bob, lee, bot, receiptOf } = await foundCompany(system);
  await admin.putRuleSet({ name: 'limits', document: 'rules: { real: payload.amount > 0 }' });
  await admin.putChain({ name: 'upward', document: 'tiers: [{ approvers: { users: [mal] } }]' });
  await admin.putRiskRule({ name: 'rated', document: 'criticality: 10' });
  const stages = [{ ...finance, when: 'rules.limits.real', escalate: 'upward' }];
  await admin.putPolicy({ name: 'pay', document: JSON.stringify({ match: { action: 'pay' }, stages }) });

  const resources = [{ type: 'account', id: 'a' }];
  const request = await bot.submitRequest({
    action: 'pay',
    title: 'Pay',
    payload: { amount: 5000 },
    resources,
  });
  await ann.sign(request, 'pay/finance', { reason: 'Checked' });
  await bob.sign(request);
  await lee.sign(request, 'large/legal');
  const { id } = await bot.startExecution({ id: request.id, digest: request.digest });
  await bot.completeExecution({ id, outcome: 'succeeded', result: { reference: 'T-1' } });

  receipt = await receiptOf(request);
  await admin.rotateLogKey();
  trust = await admin.getPinnedTrustFile();
  good = await verifyReceipt(receipt, trust);
});

test('the receipt as served is signed', () => {
  expect(good).toMatchObject({ assurance: 'signed', state: 'completed' });
});

/** Anything but a `VerificationError` would reach a person as a stack trace, and fails the test. */
async function outcomeOf(...files: Parameters<typeof verifyReceipt>): Promise<Verification | undefined> {
  try {
    return await verifyReceipt(...files);
  } catch (error) {
    if (error instanceof VerificationError) return undefined;
    throw error;
  }
}

test('no single field of a receipt can be changed', async () => {
  const unpinned = { ...trust, pinned: undefined };
  const changes = [...alterations(receipt)];
  const unnoticed: string[] = [];
  for (const { path, how, document } of changes) {
    if (await outcomeOf(document, unpinned)) unnoticed.push(`${path} ${how}`);
  }
  expect(changes.length).toBeGreaterThan(1000);
  expect(unnoticed).toEqual([]);
}, 300_000);

test('a changed field of a trust file fails, lowers the assurance, or has no part in this approval', async () => {
  const harmless = new Set<string>();
  const nameAt = (_: string, index: string) => `people.${trust.pinned?.people[Number(index)]?.name}`;
  for (const { path, how, document } of alterations(trust)) {
    const outcome = await outcomeOf(receipt, document);
    if (outcome?.assurance !== 'signed') continue;
    expect({ ...outcome, names: good.names }).toEqual(good);
    // Ids, roles, names and origins mean the same in any letter case.
    if (how === 'capitalised' && /(\.id|\.name|\.roles\.\d+|Origin)$/.test(path)) continue;
    harmless.add(path.replace(/people\.(\d+)/, nameAt).replace(/definitions\.\d+/, 'definitions.*'));
  }
  const explained = [
    // Nobody's approval rests on those who did not sign, or on what no condition here reads.
    /^pinned\.people\.(admin|cat|mal)\b/,
    /^pinned\.people\.\w+\.(name|email|displayName|attributes|manager)$/,
    /^pinned\.people\.bot\.roles$/,
    /^pinned\.people\.(ann|bob|lee)\.roles$/,
    // A definition is known by its checksum. The risk rule decides nothing here.
    /^pinned\.definitions\.\*(\.version)?$/,
    // No vote here is attested, times are for people, and the retired key still covers the checkpoint.
    /^(attestationKey|retiredAttestationKeys|pinned\.at|retiredLogKeys(\.0\.(size|retiredAt))?)$/,
  ];
  expect([...harmless].filter((path) => !explained.some((pattern) => pattern.test(path)))).toEqual([]);
});

import type { Receipt, RequestEvent } from '@countersign/contracts';
import { VerificationError } from '@countersign/proofs';
import { expect, test } from 'vitest';
import { alterations } from '../testing/alterations.ts';
import { ann, cat, dan, Office, pay, serverKey, signedBy } from '../testing/office.ts';
import { type Documents, Story } from '../testing/story.ts';
import { verifyReceipt } from '../verify-receipt.ts';

// Whoever holds the log's key can change any field and make every hash fit, so only the later checks are left.

const office = new Office(pay({ escalate: [{ approvers: { users: ['dan'] }, quorum: 1 }] }));
const stage = 'pay/review';
const told = signedBy(office.submit(), ann)
  .escalate(stage)
  .reassign(stage, cat.id, dan.id)
  .attest(dan.id, serverKey);
const { plan } = told.documents;
const events = told.events.slice(1);

/** Undefined where the change leaves no story to tell. */
function relog(changed: { plan: unknown; events: unknown }): Receipt | undefined {
  try {
    const story = new Story({ ...told.documents, plan: changed.plan as Documents['plan'] });
    return story
      .add(...(changed.events as RequestEvent[]))
      .decide()
      .receipt(office.log);
  } catch {
    return undefined;
  }
}

test('no changed field of a plan or an event makes one signature enough, or the verifier crash', async () => {
  const outcomes = { logged: 0, signed: 0, refused: 0 };
  for (const { document } of alterations({ plan, events })) {
    const receipt = relog(Object(document));
    if (!receipt) continue;
    try {
      outcomes[(await verifyReceipt(receipt, office.trust)).assurance] += 1;
    } catch (error) {
      if (!(error instanceof VerificationError)) throw error;
      outcomes.refused += 1;
    }
  }
  expect(outcomes.signed).toBe(0);
  expect(Math.min(outcomes.logged, outcomes.refused)).toBeGreaterThan(50);
});

import assert from 'node:assert/strict';
import type { Receipt, TrustFile } from '@countersign/contracts';
import type { System } from '@countersign/test-kit';
import { verifyReceipt } from '@countersign/verifier';
import { type Company, foundCompany } from './company.ts';
import { Intruder } from './intruder.ts';

export type BrokenInto = Company & { intruder: Intruder };

export async function breakIn(system: System, stages?: object[]): Promise<BrokenInto> {
  const company = await foundCompany(system, stages);
  return { ...company, intruder: new Intruder(system, company.id) };
}

/** A forgery must be good enough to pass as a `logged` approval, so that it is `signed` that is seen to hold. */
export async function whyOnlyLogged(receipt: Receipt, trust: TrustFile): Promise<string[]> {
  const { assurance, state, reservations } = await verifyReceipt(receipt, trust);
  assert.deepEqual({ assurance, state }, { assurance: 'logged', state: 'approved' });
  return reservations.map(({ code }) => code);
}

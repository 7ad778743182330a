import type { JsonObject, RequestView, TrustFile } from '@countersign/contracts';
import { voteStatement } from '@countersign/proofs';
import type { TestKey } from '@countersign/proofs/testing';
import type { Actor } from '@countersign/test-kit';
import { type Verification, verifyReceipt } from '@countersign/verifier';

export interface Enrolled {
  keyId: string;
  /** The body of an approval of stage `p/s`. */
  approval: (request: RequestView, sign?: TestKey['sign']) => { signature: JsonObject };
}

export async function enrol(voter: Actor, key: TestKey): Promise<Enrolled> {
  const { algorithm, publicKey } = key;
  const { id: keyId } = await voter.ok<{ id: string }>('POST', '/me/keys', { algorithm, publicKey });
  return {
    keyId,
    approval({ id, digest }, sign = (statement) => key.sign(statement)) {
      const vote = { decision: 'approve' as const, digest, stages: ['p/s'] };
      const signedAt = new Date().toISOString();
      const who = { tenant: voter.tenantId, voter: voter.id, onBehalfOf: null };
      const statement = voteStatement({ ...vote, ...who, request: id, reasonDigest: null, signedAt });
      return { ...vote, signature: { keyId, signedAt, ...(sign(statement) as { value: string }) } };
    },
  };
}

export function trustOf(auditor: Actor): Promise<TrustFile> {
  return auditor.ok('GET', '/audit/trust/pinned');
}

export async function verified(reader: Actor, { id }: RequestView, trust: TrustFile): Promise<Verification> {
  return verifyReceipt(await reader.ok('GET', `/requests/${id}/receipt`), trust);
}

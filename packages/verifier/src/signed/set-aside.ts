import type { ReceiptVote } from '@countersign/contracts';
import { isSoundKey, readBase64 } from '@countersign/proofs';
import type { Pinned } from '../trust/read-trust.ts';
import type { Reservation } from './reservation.ts';

/**
 * By vote id, the approvals that their own signature does not prove, and why. Every signature has been checked
 * against the key beside it, so what is left to ask is whose key that is.
 */
export async function setAside(
  votes: readonly ReceiptVote[],
  pinned: Pinned,
): Promise<Map<string, Reservation>> {
  const unproven = new Map<string, Reservation>();
  for (const vote of votes) {
    const reservation = vote.decision === 'approve' ? await objectionTo(vote, pinned) : undefined;
    if (reservation) unproven.set(vote.id, reservation);
  }
  return unproven;
}

export function nameOf(id: string, { people }: Pinned): string {
  return people.byId(id)?.name ?? id;
}

async function objectionTo(
  { voter, onBehalfOf, signature }: ReceiptVote,
  pinned: Pinned,
): Promise<Reservation | undefined> {
  const { attested, algorithm, publicKey } = signature;
  const whose = `The approval of ${nameOf(voter, pinned)}`;
  if (onBehalfOf) {
    const detail = `${whose} is in the seat of ${nameOf(onBehalfOf, pinned)}, and only the server says that the seat was delegated.`;
    return { code: 'delegation', detail };
  }
  if (attested)
    return { code: 'attested', detail: `${whose} has no signature of theirs. The server attests it.` };

  const isPinned = pinned.keys
    .get(voter)
    ?.some((key) => key.algorithm === algorithm && key.publicKey === publicKey);
  if (!isPinned) {
    return {
      code: 'unpinned-key',
      detail: `${whose} is signed with a key that the trust file does not pin for them.`,
    };
  }
  if (await isSoundKey(algorithm, readBase64(publicKey, whose))) return undefined;
  return {
    code: 'unpinned-key',
    detail: `${whose} is signed with a key so weak that anyone could sign with it.`,
  };
}

import type { Receipt, TrustFile } from '@countersign/contracts';
import {
  type Checkpoint,
  hashLeaf,
  insist,
  openTrustedCheckpoint,
  readBase64,
  verifyInclusion,
} from '@countersign/proofs';
import { type LoggedEvent, readLoggedEvent } from './logged-event.ts';

/** Checks that the trusted log holds the receipt's leaves, and that they are this request's, with no gaps. */
export async function checkLog(
  { content, leaves, checkpoint: note }: Receipt,
  trust: TrustFile,
): Promise<{ checkpoint: Checkpoint; events: LoggedEvent[] }> {
  insist(
    content.tenant === trust.tenant,
    `The receipt is of tenant ${content.tenant}, but the trust file is of tenant ${trust.tenant}.`,
  );
  const checkpoint = await openTrustedCheckpoint(note, trust);

  const events = leaves.map((leaf, position) => {
    const { index } = leaf;
    const hash = hashLeaf(readBase64(leaf.data, `Leaf ${index}`));
    const proof = leaf.proof.map((node) => readBase64(node, `The proof of leaf ${index}`));
    verifyInclusion(checkpoint, { index, hash }, proof);

    const event = readLoggedEvent(leaf);
    insist(
      event.tenant === content.tenant && event.request === content.request,
      `Leaf ${index} is about request ${event.request}, and not about ${content.request}.`,
    );
    insist(
      event.sequence === position + 1,
      `Leaf ${index} is the request's event ${event.sequence}, where event ${position + 1} belongs.`,
    );
    return event;
  });
  return { checkpoint, events };
}

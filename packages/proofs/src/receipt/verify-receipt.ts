import {
  type Content,
  Receipt,
  type ReceiptSummary,
  type ReceiptVote,
  type Tally,
  TrustFile,
} from '@countersign/contracts';
import { stagesOf } from '@countersign/quorum';
import { checkDocuments } from './check-documents.ts';
import { checkLog } from './check-log.ts';
import { checkSignatures, recount } from './check-votes.ts';
import { insistOnShape } from './read.ts';

/** What a receipt has been shown to say. */
export interface Verification extends ReceiptSummary {
  /** `logged`: the holder of the trusted log key recorded all this. */
  assurance: 'logged';
  digest: string;
  content: Content;
  votes: (ReceiptVote & { counted: boolean })[];
  /** The verifier's own count, as of the decision. */
  tally: Tally;
  log: { origin: string; size: number; events: number };
}

/** Checks a receipt with no server, believing the trust file alone. Throws a `VerificationError` if it fails. */
export async function verifyReceipt(receipt: unknown, trust: unknown): Promise<Verification> {
  insistOnShape(TrustFile, trust, 'The trust file');
  insistOnShape(Receipt, receipt, 'The receipt');

  const { checkpoint, events } = await checkLog(receipt, trust);
  const digest = checkDocuments(receipt, events);
  await checkSignatures(events, trust);
  const tally = recount(receipt.plan, events);

  const { state, content, votes, decision, outcome } = receipt;
  const counted = new Set(
    stagesOf(tally).flatMap((stage) => stage.votes.filter((vote) => vote.counted).map(({ id }) => id)),
  );
  return {
    assurance: 'logged',
    state,
    digest,
    content,
    votes: votes.map((vote) => ({ ...vote, counted: counted.has(vote.id) })),
    decision,
    outcome,
    tally,
    log: { origin: checkpoint.origin, size: checkpoint.size, events: events.length },
  };
}

import { auditLog } from './log.ts';
import { auditReceipts } from './receipt.ts';

export { Leaf, TrustFile } from './log.ts';
export { Receipt, ReceiptDecision, ReceiptOutcome, ReceiptSummary, ReceiptVote } from './receipt.ts';

export const audit = { ...auditLog, ...auditReceipts };

import { auditEntries } from './entries.ts';
import { auditLogKeys } from './log-keys.ts';
import { auditLog } from './log.ts';
import { auditReceipts } from './receipt.ts';
import { auditRetention } from './retention.ts';
import { auditTrust } from './trust.ts';

export * from './log-file.ts';
export * from './retention.ts';
export { EntryFacts, EntryFilter, EntryOutcome, EntryPersonals, LogEntry } from './entries.ts';
export { logKeyEvents } from './log-keys.ts';
export { ExpiredRecord, expiry } from './expiry.ts';
export { Leaf } from './log.ts';
export { Receipt, ReceiptDecision, ReceiptOutcome, ReceiptSummary, ReceiptVote } from './receipt.ts';
export { PinnedPerson, Pins, TrustFile, VersionedDocument } from './trust.ts';

export const audit = {
  ...auditLog,
  ...auditEntries,
  ...auditLogKeys,
  ...auditRetention,
  ...auditReceipts,
  ...auditTrust,
};

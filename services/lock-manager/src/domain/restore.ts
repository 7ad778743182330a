import { fact, leaseLimits, lockJournalEvents } from '@countersign/contracts';
import { later } from './lease.ts';
import type { Turn } from './turn.ts';

/** What a tenant's ledger says of the journal. */
export interface JournalSigns {
  lastTicket: number;
  /** As of the last turn with Redis, so that turns taken without it cannot hide what is missing. */
  sharedTicket: number;
  /** The ledger row is not as the lock manager last wrote it: it was loaded, or is on a new timeline. */
  moved: boolean;
}

/**
 * When the journal was restored from a backup, as far as can be told, or undefined if it is whole.
 * `witnessed` is the last ticket that Redis heard was committed, and 0 if it cannot say. `declaredAt` is
 * the operator's word, for a restore that leaves no trace.
 */
export function restoredAt(
  now: Date,
  journal: JournalSigns,
  witnessed: number,
  declaredAt: Date | undefined,
): Date | undefined {
  if (witnessed > journal.sharedTicket) return now;
  // A failover or an upgrade moves the journal too. If Redis heard of its last turn and no later one, none was lost.
  if (journal.moved && witnessed !== journal.lastTicket) return now;
  if (declaredAt && declaredAt <= now && journal.lastTicket < declaredAt.getTime() * 1000) {
    return pauseEnd(declaredAt) > now ? declaredAt : undefined;
  }
  return undefined;
}

/**
 * The journal may have forgotten leases, which nobody can now extend, and may show some as held that have
 * passed to others. So it ends all that it has, and waits out those that it has not.
 */
export function startOver(turn: Turn, tenantId: string, restored: Date): void {
  for (const lease of turn.live()) turn.end(lease, 'restore');
  turn.pausedUntil = pauseEnd(restored);
  turn.record(
    fact(lockJournalEvents.restored, tenantId, { pausedUntil: turn.pausedUntil.toISOString() }),
    null,
  );
}

function pauseEnd(restored: Date): Date {
  return later(restored, leaseLimits.longestTtlMs);
}

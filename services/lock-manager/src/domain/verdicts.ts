import type { Lease } from './lease.ts';
import type { Turn } from './turn.ts';

export const rulings = ['granted', 'queued', 'blocked', 'queue-full', 'deadlocked'] as const;

/** What Redis decided about one lease. */
export interface Verdict {
  ruling: (typeof rulings)[number];
  ticket: number;
}

/** Redis decided something that the journal knows to be wrong. */
export class Misjudgement extends Error {
  override readonly name = 'Misjudgement';
}

export function acceptVerdicts(turn: Turn, verdicts: readonly Verdict[]): void {
  for (const { ruling, ticket } of verdicts) {
    const lease = turn.withTicket(ticket);
    if (!lease || !fits(ruling, lease)) {
      throw new Misjudgement(
        `Redis ruled "${ruling}" on ticket ${ticket}, which is ${lease?.state ?? 'unknown'}`,
      );
    }
    if (ruling === 'granted') turn.grant(lease);
    else if (ruling === 'deadlocked') turn.end(lease, 'deadlock');
    else if (ruling !== 'queued') turn.turnAway(lease, ruling);
    // A rebuild puts the journal's waiters back in their queues, which is no news.
    else if (lease.state === 'asked') turn.queue(lease);
  }
  // A call that is still here needs no second turn to collect its grant.
  for (const lease of turn.asked) if (lease.state === 'offered') turn.collect(lease);
}

function fits(ruling: Verdict['ruling'], { state, endedAt }: Lease): boolean {
  if (ruling === 'deadlocked') return endedAt === null;
  return state === 'asked' || (state === 'waiting' && (ruling === 'granted' || ruling === 'queued'));
}

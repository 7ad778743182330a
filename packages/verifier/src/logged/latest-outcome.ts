import type { ReceiptOutcome } from '@countersign/contracts';
import type { LoggedEvent } from './logged-event.ts';

/** How the latest execution to have ended did so, or null while none has. */
export function latestOutcome(events: readonly LoggedEvent[]): ReceiptOutcome | null {
  for (const start of events.filter((event) => event.verb === 'applying').toReversed()) {
    const { executionId, executor, fencingToken, attempt } = start.data;
    const own = events.filter(({ data }) => 'executionId' in data && data.executionId === executionId);
    const lapse = own.find((event) => event.verb === 'lapsed');
    // What follows a lapse is the server's word or an admin's, and no report of the executor's.
    const report = lapse
      ? undefined
      : own.find((event) => event.verb === 'completed' || event.verb === 'failed');
    const end = lapse ?? report;
    if (!end) continue;
    return {
      executionId,
      executor,
      fencingToken,
      attempt,
      outcome: report?.data.outcome ?? 'unknown',
      correctedTo: own.findLast((event) => event.verb === 'corrected')?.data.outcome ?? null,
      rolledBack: report?.data.rolledBack ?? false,
      resultDigest: report?.data.resultDigest ?? null,
      at: end.at,
    };
  }
  return null;
}

import type { Receipt, Tally } from '@countersign/contracts';
import { evaluate, uneventful } from '@countersign/quorum';
import { countedIn } from '../logged/check-votes.ts';
import type { LoggedEvent } from '../logged/logged-event.ts';
import { decisionAmong } from '../logged/summarise.ts';
import type { Pinned } from '../trust/read-trust.ts';
import { explainShortfall } from './explain-shortfall.ts';
import { rebuildPlan } from './rebuild-plan.ts';
import type { Reservation } from './reservation.ts';
import { setAside } from './set-aside.ts';

/** A receipt that has passed as `logged`, with its events and its own count. All of it may still be a lie. */
export interface Logged {
  receipt: Receipt;
  events: readonly LoggedEvent[];
  tally: Tally;
}

/** One of the two lists is empty. */
export interface Assessment {
  signers: string[];
  reservations: Reservation[];
}

/** Whether the approval stands with nothing taken on the server's word. */
export async function assess(logged: Logged, pinned: Pinned | undefined): Promise<Assessment> {
  const { receipt, events } = logged;
  if (!pinned) {
    const detail =
      'The trust file pins no people, keys or policies. `countersign trust` writes one that does.';
    return reserved({ code: 'nothing-pinned', detail });
  }
  const { state, override } = receipt.decision;
  if (state !== 'approved') {
    return reserved({
      code: 'not-approved',
      detail: `Only an approval can be signed, and this request was ${state}.`,
    });
  }
  if (override) {
    return reserved({ code: 'override', detail: 'It was approved by an override, which no approver signs.' });
  }

  const { plan, raised, reservations } = rebuildPlan(receipt, pinned);
  if (!plan) return reserved(...reservations);

  const { ballots, circumstances } = decisionAmong(events).history;
  const unproven = await setAside(receipt.votes, pinned);
  // The server is believed where its word can only take approvals away.
  const { departures, discounted } = circumstances;
  const tally = evaluate(
    plan,
    ballots.filter(({ id }) => !unproven.has(id)),
    { ...uneventful, departures, discounted },
  );
  if (tally.state !== 'approved') {
    return reserved(...reservations, ...explainShortfall(tally, { logged, pinned, raised, unproven }));
  }
  if (reservations.length > 0) return reserved(...reservations);

  const approvals = countedIn(tally).filter(({ decision }) => decision === 'approve');
  return { signers: [...new Set(approvals.map(({ voter }) => voter))], reservations };
}

function reserved(...reservations: Reservation[]): Assessment {
  return { signers: [], reservations };
}

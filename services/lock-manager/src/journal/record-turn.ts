import type { Transaction } from '@countersign/runtime';
import { isLive } from '../domain/lease.ts';
import type { Turn } from '../domain/turn.ts';
import { Misjudgement } from '../domain/verdicts.ts';
import { addClaims, dropClaims, ticketedClaims, ticketsAhead } from './claims.ts';
import { saveLeases } from './leases.ts';
import { saveLedger, scheduleRetry } from './ledger.ts';

/** Writes a turn down, and throws if it granted a lease that an earlier one conflicts with. */
export async function recordTurn(tx: Transaction, turn: Turn, stamp: string | null): Promise<void> {
  // The statements share a round trip, and those on claims run in this order.
  const [, , [overtaken]] = await Promise.all([
    dropClaims(tx, ticketedClaims(turn.ended())),
    addClaims(tx, ticketedClaims([...turn.asked].filter(isLive))),
    ticketsAhead(tx, ticketedClaims([...turn.granted].filter(isLive)), 1),
    saveLeases(tx, [...turn.changed]),
    saveLedger(tx, { lastTicket: turn.lastTicket, pausedUntil: turn.pausedUntil, stamp }),
  ]);
  if (overtaken !== undefined) {
    throw new Misjudgement(`Redis granted a lease that conflicts with ticket ${overtaken}`);
  }
  if (stamp === null) await scheduleRetry(tx);
}

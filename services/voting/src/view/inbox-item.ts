import type { InboxItem } from '@countersign/contracts';
import { rosterOf } from '@countersign/quorum';
import { running } from '../domain/clocks.ts';
import { type Clock, type Request, timestamp } from '../domain/request.ts';
import { seatsOpenTo } from '../domain/seats.ts';
import { isPending, type Planned, type Stage } from '../domain/tally.ts';
import { viewOf } from './request-view.ts';
import type { Viewer } from './viewer.ts';

/** A request as the viewer's inbox shows it, or `undefined` if it does not wait for them. */
export function inboxItem(request: Request, viewer: Viewer): InboxItem | undefined {
  if (!isPending(request)) return undefined;
  const { caller, world } = viewer;
  const seats = running(request).flatMap(({ stage, clock }) =>
    seatsOpenTo(request, stage, caller.id, 'approve', world).map((holder) => ({ stage, clock, holder })),
  );
  if (seats.length === 0) return undefined;

  const askedAt = Math.min(
    ...seats.map(({ stage, clock, holder }) => firstAsked(request, stage, clock, holder)),
  );
  return {
    ...viewOf(request, viewer),
    waitedMs: Math.max(0, world.now - askedAt),
    deadline: timestamp(Math.min(...seats.map(({ clock }) => clock.deadline))),
    overdue: seats.some(({ clock }) => clock.timedOut),
    onBehalfOf: [...new Set(seats.map(({ holder }) => holder))].filter((holder) => holder !== caller.id),
  };
}

/** When the first tier that selects a seat opened. */
function firstAsked(request: Planned, { planned }: Stage, clock: Clock, holder: string): number {
  const { tiers } = rosterOf(planned, request.history.circumstances);
  const first = tiers.findIndex((seats) => seats.some(({ people }) => people.includes(holder)));
  const escalation = request.escalations.find(({ stage, tier }) => stage === planned.id && tier === first);
  return Math.max(clock.stageOpenedAt, escalation?.at ?? 0);
}

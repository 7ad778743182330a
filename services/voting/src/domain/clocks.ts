import type { EscalationCause, PlannedTier, RequestEventData } from '@countersign/contracts';
import { delegatesOf } from './delegation.ts';
import {
  type Clock,
  type Event,
  type EventNamed,
  mostPeopleTold,
  type Request,
  timestamp,
} from './request.ts';
import { countOf, isAsking, isPending, type Planned, type Stage, supposing } from './tally.ts';
import type { World } from './world.ts';

/** Starts the clock of each stage that has begun to ask, and stops that of each that has ceased to. */
export function openAndClose(request: Planned, world: World): Event[] {
  return countOf(request).stages.flatMap((stage): Event[] => {
    const { id, state, tier } = stage.tally;
    if (isAsking(stage) === request.clocks.has(id)) return [];
    if (!isAsking(stage))
      return [{ verb: 'stageClosed', data: { stage: id, state: state === 'open' ? 'closed' : state } }];
    const deadline = world.now + tierOf(stage, tier).timeoutMs;
    return [{ verb: 'stageOpened', data: asking(request, stage, deadline, world) }];
  });
}

/** Acts on the earliest deadline that has passed. What comes of it may stop the other clocks. */
export function timeOut(request: Planned, world: World): Event[] {
  const [due] = running(request)
    .filter(({ clock }) => !clock.timedOut && clock.deadline <= world.now)
    .sort((one, other) => one.clock.deadline - other.clock.deadline);
  if (!due) return [];

  const { stage, clock } = due;
  const { id, tier, nextTier } = stage.tally;
  const { onTimeout } = stage.planned;
  if (nextTier === null) return [{ verb: 'stageTimedOut', data: { stage: id, tier, onTimeout } }];
  // A late timer must not put off the last deadline. Where that deadline approves, the danger is the
  // other way about: an outage must not use up a tier's time before its people have been asked.
  const openedAt = onTimeout === 'approve' ? world.now : clock.deadline;
  return [escalated(request, stage, nextTier, { cause: 'timeout', openedAt }, world)];
}

export function escalateUnreachable(request: Planned, world: World): Event[] {
  return running(request).flatMap(({ stage }) => {
    const { tier, nextTier, children } = stage.tally;
    if (nextTier === null || children[tier]?.reachable) return [];
    return [escalated(request, stage, nextTier, { cause: 'unreachable', openedAt: world.now }, world)];
  });
}

/** Reminders that fell due together, as in an outage, are sent as one. */
export function remind(request: Planned, world: World): Event[] {
  return running(request).flatMap(({ stage, clock }): Event[] => {
    const reminder = remindersOf(stage, clock).filter((dueAt) => dueAt <= world.now).length;
    if (reminder <= clock.remindersSent) return [];
    return [{ verb: 'reminded', data: { ...asking(request, stage, clock.deadline, world), reminder } }];
  });
}

export interface Escalating {
  readonly cause: EscalationCause;
  readonly openedAt: number;
  readonly by?: string | null;
  readonly reason?: string | null;
}

export function escalated(
  request: Planned,
  stage: Stage,
  tier: number,
  { cause, openedAt, by = null, reason = null }: Escalating,
  world: World,
): EventNamed<'escalated'> {
  const deadline = openedAt + tierOf(stage, tier).timeoutMs;
  const { id } = stage.tally;
  const others = request.history.circumstances.stages.filter((other) => other.id !== id);
  const opened = supposing(request, stage, { stages: [...others, { id, tier, timedOut: false }] });
  const data = {
    ...asking(request, opened, deadline, world),
    openedAt: timestamp(openedAt),
    cause,
    by,
    reason,
  };
  return { verb: 'escalated', data };
}

/** When the request next changes by itself. Its one timer is set to this. */
export function nextDueAt(request: Request): number | null {
  if (request.state === 'approved') return request.window?.endsAt ?? null;
  if (!isPending(request)) return null;
  const times = running(request).flatMap(({ stage, clock }) => [
    ...(clock.timedOut ? [] : [clock.deadline]),
    ...remindersOf(stage, clock).slice(clock.remindersSent),
  ]);
  return times.length > 0 ? times.reduce((one, other) => Math.min(one, other)) : null;
}

export function running(request: Planned): { stage: Stage; clock: Clock }[] {
  return countOf(request).stages.flatMap((stage) => {
    const clock = request.clocks.get(stage.tally.id);
    return clock ? [{ stage, clock }] : [];
  });
}

function remindersOf(stage: Stage, clock: Clock): number[] {
  return tierOf(stage, stage.tally.tier).remindersMs.map((afterMs) => clock.tierOpenedAt + afterMs);
}

function asking(
  request: Planned,
  stage: Stage,
  deadline: number,
  world: World,
): RequestEventData<'stageOpened'> {
  const { id, tier, children, waitingOn } = stage.tally;
  const current = children[tier];
  const holders = current?.reachable ? current.waitingOn : waitingOn;
  const delegates = holders.flatMap((holder) => [
    ...delegatesOf(request, stage.planned, holder, world).keys(),
  ]);
  const people = [...new Set([...holders, ...delegates])].slice(0, mostPeopleTold);
  return { stage: id, tier, deadline: timestamp(deadline), channels: tierOf(stage, tier).channels, people };
}

function tierOf({ planned }: Stage, index: number): PlannedTier {
  const tier = planned.tiers[index];
  if (!tier) throw new RangeError(`Stage ${planned.id} has no tier ${index}`);
  return tier;
}

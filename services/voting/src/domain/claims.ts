import { type Caller, invalid, may, refuse, type Refusal } from '@countersign/contracts';
import { wrongState } from './access.ts';
import { type Claim, type Event, type Request, timestamp } from './request.ts';
import { seatsOpenTo } from './seats.ts';
import { countOf, isAsking, isPending } from './tally.ts';
import type { World } from './world.ts';

/** A claim lapses by the clock alone: it holds nothing, so its end needs no event. */
export function claimOn({ claims }: Request, stage: string, now: number): Claim | undefined {
  const claim = claims.get(stage);
  return claim && now < claim.until ? claim : undefined;
}

export interface Claiming {
  readonly caller: Caller;
  readonly stage?: string;
}

/** Claims the stage named, or else the first that the caller could. Claiming again extends the claim. */
export function claim(
  request: Request,
  { caller, stage: id, ttlMs }: Claiming & { ttlMs: number },
  world: World,
): Event[] | Refusal<'invalid-state' | 'validation' | 'not-eligible' | 'conflict'> {
  if (!isPending(request)) return wrongState(request, 'only a pending request can be claimed');
  const named = countOf(request).stages.filter(({ tally }) => id === undefined || tally.id === id);
  if (named.length === 0) return invalid('stage', 'is not a stage of this request');

  const theirs = named
    .filter((stage) => isAsking(stage) && seatsOpenTo(request, stage, caller.id, 'abstain', world).length > 0)
    .map(({ tally }) => ({ stage: tally.id, held: claimOn(request, tally.id, world.now) }));
  const chosen = theirs.find(({ held }) => !held || held.by === caller.id) ?? theirs[0];
  if (!chosen) return refuse('not-eligible', 'Only someone who may vote on an open stage claims it.');

  const { stage, held } = chosen;
  if (held && held.by !== caller.id) {
    const until = timestamp(held.until);
    return refuse('conflict', `Stage ${stage} is under review until ${until}. You may still vote.`, {
      by: held.by,
      until,
    });
  }
  return [{ verb: 'claimed', data: { stage, by: caller.id, until: timestamp(world.now + ttlMs) } }];
}

/** Releases the caller's claims, or anyone's for an admin. With none left to release, it changes nothing. */
export function releaseClaim(
  request: Request,
  { caller, stage: id }: Claiming,
  now: number,
): Event[] | Refusal<'forbidden'> {
  const live = [...request.claims].filter(
    ([stage, { until }]) => (id === undefined || stage === id) && now < until,
  );
  const own = live.filter(([, { by }]) => by === caller.id);
  const released = own.length === 0 && may(caller, 'admin') ? live : own;
  if (released.length === 0 && live.length > 0)
    return refuse('forbidden', 'Only its holder or an admin releases a claim.');
  return released.map(([stage]) => ({ verb: 'claimReleased', data: { stage } }));
}

import type { Reassignment } from '@countersign/contracts';
import { rosterOf } from '@countersign/quorum';
import { couldVote, delegatesOf } from './delegation.ts';
import type { Event } from './request.ts';
import { countOf, hasVotedIn, type Planned, spentIn, type Stage, supposing } from './tally.ts';
import type { World } from './world.ts';

/** Where departures have left a stage unable to pass, hands on as few seats as let it pass again. */
export function reassign(request: Planned, world: World): Event[] {
  if (request.history.circumstances.departures.length === 0) return [];
  for (const stage of countOf(request).stages) {
    if (!stage.planned.reassign || !stage.tally.needed || canPass(stage)) continue;
    const moves = rescue(request, stage, world);
    if (moves.length === 0) continue;
    const { tier } = stage.tally;
    const channels = stage.planned.tiers[tier]?.channels ?? [];
    return moves.map(({ stage: id, from, to, seats }) => ({
      verb: 'reassigned',
      data: { stage: id, tier, channels, departed: from, heir: to, seats },
    }));
  }
  return [];
}

function canPass({ tally }: Stage): boolean {
  return tally.children.some(({ reachable }) => reachable);
}

function rescue(request: Planned, stage: Stage, world: World): Reassignment[] {
  const { reassignments } = request.history.circumstances;
  const moves: Reassignment[] = [];
  for (const [from, seats] of vacatedSeats(request, stage)) {
    const to = heirTo(request, stage, from, moves, world);
    if (!to) continue;
    moves.push({ stage: stage.tally.id, from, to, seats });
    if (canPass(supposing(request, stage, { reassignments: [...reassignments, ...moves] }))) return moves;
  }
  return [];
}

/** The seats of those who left, unless they had rejected or abstained: leaving does not undo that. */
function vacatedSeats(request: Planned, stage: Stage): Map<string, Reassignment['seats']> {
  const vacated = new Map<string, Reassignment['seats']>();
  for (const [tier, seats] of rosterOf(stage.planned, request.history.circumstances).tiers.entries()) {
    for (const [seat, { holders, people }] of seats.entries()) {
      for (const holder of new Set(holders).difference(new Set(people))) {
        if (!hasVotedIn(stage, holder)) vacated.set(holder, [...(vacated.get(holder) ?? []), { tier, seat }]);
      }
    }
  }
  return vacated;
}

function heirTo(
  request: Planned,
  stage: Stage,
  departed: string,
  moves: readonly Reassignment[],
  world: World,
): string | undefined {
  const { stages } = countOf(request);
  const spent = spentIn(stages, stage.policy);
  const manager = world.people.byId(departed)?.manager;
  const candidates = [
    ...delegatesOf(request, stage.planned, departed, world).keys(),
    ...(manager ? [manager] : []),
  ]
    .filter((person) => couldVote(request, stage.planned, person, world))
    .filter(
      (person) => !spent.has(person) && !hasVotedIn(stage, person) && !moves.some(({ to }) => to === person),
    );

  // A person counts once, so one who already has a seat in the policy is the last resort.
  const seated = new Set(
    stages
      .filter(({ policy, tally }) => policy === stage.policy && tally.needed)
      .flatMap(({ planned }) => rosterOf(planned, request.history.circumstances).tiers.flat())
      .flatMap(({ people }) => people),
  );
  return candidates.find((person) => !seated.has(person)) ?? candidates[0];
}

import { type Departure, may, type Plan, type Pool, type StageTally } from '@countersign/contracts';
import { evaluate, stagesOf, staysIn } from '@countersign/quorum';
import type { Event, Request } from './request.ts';
import { countOf, isDiscounted, isPending, type Planned } from './tally.ts';
import type { People, World } from './world.ts';

/** Records who has left a pool, or come back, so that the count can be repeated from the events alone. */
export function notePoolChanges(request: Planned, { people }: World): Event[] {
  // Another replica has seen a newer directory than this one has.
  if (people.version < request.directoryVersion) return [];

  const { ballots, circumstances } = request.history;
  const pools = poolsOf(request.plan);
  const others = [...circumstances.reassignments.map(({ to }) => to), ...ballots.map(({ voter }) => voter)];
  const outsiders = new Set(others.filter((person) => !pools.has(person)));
  const departures = [
    ...departuresFrom(request.plan, people),
    ...[...outsiders].flatMap((person) => departureOf(person, [], people) ?? []),
  ];
  if (JSON.stringify(departures.map(essence)) === JSON.stringify(circumstances.departures.map(essence)))
    return [];
  return [{ verb: 'poolsChanged', data: { departures, directoryVersion: people.version } }];
}

/** Makes it final that an approval has stopped counting. Its voter may vote afresh if they return. */
export function discountDeparted(request: Planned): Event[] {
  const { departures, discounted } = request.history.circumstances;
  // An approval that has stopped counting, for whatever cause, takes with it those that followed it.
  if (departures.length === 0 && discounted.length === 0) return [];
  return discounts(
    request,
    countOf(request).stages.map(({ tally }) => tally),
  );
}

/**
 * Discounts what someone had approved before they left at `leftAt`. The directory alone would miss a person
 * who has come back by the time that it is read.
 */
export function discountEarlier(request: Request, standing: Departure, leftAt: number): Event[] {
  if (!isPending(request)) return [];
  const { ballots, circumstances } = request.history;
  const earlier = new Set(request.votes.filter(({ at }) => at <= leftAt).map(({ vote }) => vote));
  const departures = [
    ...circumstances.departures.filter(({ person }) => person !== standing.person),
    standing,
  ];
  const supposed = evaluate(
    request.plan,
    ballots.filter(({ id }) => earlier.has(id)),
    { ...circumstances, departures },
  );
  return discounts(request, stagesOf(supposed));
}

export function lapseOverrides({ history }: Planned, { people }: World): Event[] {
  return history.circumstances.overriddenBy.flatMap((admin): Event[] => {
    const entry = people.byId(admin);
    return entry?.active && may(entry, 'admin') ? [] : [{ verb: 'overrideLapsed', data: { admin } }];
  });
}

function discounts(request: Planned, stages: readonly StageTally[]): Event[] {
  return stages.flatMap(({ id: stage, votes }) =>
    votes.flatMap(({ id: vote, voter, whyNot: cause }): Event[] =>
      (cause === 'departed' || cause === 'not-followable') && !isDiscounted(request, vote, stage)
        ? [{ verb: 'voteDiscounted', data: { vote, voter, stage, cause } }]
        : [],
    ),
  );
}

// Every command asks this several times, and the answer changes only with the directory.
const departuresByDirectory = new WeakMap<People, WeakMap<Plan, Departure[]>>();

function departuresFrom(plan: Plan, people: People): Departure[] {
  const byPlan = departuresByDirectory.get(people) ?? new WeakMap<Plan, Departure[]>();
  const departures =
    byPlan.get(plan) ??
    [...poolsOf(plan)].flatMap(([person, pools]) => departureOf(person, pools, people) ?? []);
  departuresByDirectory.set(people, byPlan.set(plan, departures));
  return departures;
}

/** Keeps only the roles that bear on these pools, so that a change to another is not news. */
function departureOf(person: string, pools: readonly Pool[], people: People): Departure | undefined {
  const entry = people.byId(person);
  const standing = { person, active: entry?.kind === 'human' && entry.active, roles: entry?.roles ?? [] };
  if (standing.active && pools.every((pool) => staysIn(pool, standing))) return undefined;
  const roles = standing.roles.filter(
    (role) => standing.active && pools.some((pool) => pool.roles.includes(role)),
  );
  return { ...standing, roles: roles.toSorted() };
}

function essence({ person, active, roles }: Departure): unknown {
  return [person, active, roles];
}

const poolsByPlan = new WeakMap<Plan, Map<string, Pool[]>>();

function poolsOf(plan: Plan): Map<string, Pool[]> {
  const known = poolsByPlan.get(plan);
  if (known) return known;
  const pools = new Map<string, Pool[]>();
  for (const { seats } of plan.policies.flatMap(({ stages }) => stages.flatMap(({ tiers }) => tiers))) {
    for (const seat of seats) {
      for (const person of seat.people) {
        const held = pools.get(person) ?? [];
        held.push(seat);
        pools.set(person, held);
      }
    }
  }
  poolsByPlan.set(plan, pools);
  return pools;
}

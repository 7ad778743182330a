import type { Circumstances, Departure, Plan, PlannedStage, PlannedTier, Pool } from '@countersign/contracts';
import { canFill, type Demand } from './matching.ts';

export interface SeatRoster extends Demand {
  /** Everyone who has the seat, after reassignments. `people` are those of them who have not left. */
  readonly holders: readonly string[];
}

/** A planned stage as it stands now. */
export interface Roster {
  readonly stage: PlannedStage;
  readonly tiers: readonly (readonly SeatRoster[])[];
  /** The last tier that has opened. */
  readonly tier: number;
  readonly timedOut: boolean;
}

const viability = new WeakMap<PlannedTier, boolean>();

/** Whether the people planned for a tier could ever meet its quorum. If not, it is passed over. */
export function isViable(tier: PlannedTier): boolean {
  const viable = viability.get(tier) ?? canFill(tier.seats);
  viability.set(tier, viable);
  return viable;
}

export function viableTierAfter(stage: PlannedStage, tier: number): number | null {
  const next = stage.tiers.findIndex((candidate, index) => index > tier && isViable(candidate));
  return next < 0 ? null : next;
}

/** Whether someone whom a pool selected at submit is still in it. */
export function staysIn(pool: Pool, { person, active, roles }: Departure): boolean {
  return active && (pool.roles.some((role) => roles.includes(role)) || pool.named.includes(person));
}

/** The requester has no vote by any route, and nor has the sponsor unless the stage asks for them. */
export function isBarred(plan: Plan, stage: PlannedStage, person: string): boolean {
  if (person === plan.requester) return true;
  if (person !== plan.sponsor) return false;
  return !stage.tiers.some(({ seats }) => seats.some(({ people }) => people.includes(person)));
}

export function rosterOf(stage: PlannedStage, circumstances: Circumstances): Roster {
  const progress = circumstances.stages.find(({ id }) => id === stage.id);
  const reassignments = circumstances.reassignments.filter((moved) => moved.stage === stage.id);
  const departures = new Map(circumstances.departures.map((departure) => [departure.person, departure]));

  const tiers = stage.tiers.map(({ seats }, tierIndex) =>
    seats.map((seat, seatIndex) => {
      const pool = reassignments
        .filter((moved) => moved.seats.some((at) => at.tier === tierIndex && at.seat === seatIndex))
        .reduce<Pool>((held, { from, to }) => handOver(held, from, to), seat);
      const people =
        departures.size === 0
          ? pool.people
          : pool.people.filter((person) => {
              const departure = departures.get(person);
              return !departure || staysIn(pool, departure);
            });
      return { count: seat.count, holders: pool.people, people };
    }),
  );
  const tier = progress?.tier ?? viableTierAfter(stage, -1) ?? 0;
  return { stage, tiers, tier, timedOut: progress?.timedOut ?? false };
}

/** An heir holds the seat by name, so it needs no role of them. */
function handOver(pool: Pool, from: string, to: string): Pool {
  const people = new Set(pool.people.map((person) => (person === from ? to : person)));
  return { people: [...people], named: [...pool.named, to], roles: pool.roles };
}

export function openedSeats({ tiers, tier }: Roster): SeatRoster[] {
  return tiers.slice(0, tier + 1).flat();
}

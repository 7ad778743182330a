import { foldCase, type PlannedStage, type Seat } from '@countersign/contracts';
import type { Policy } from '../definitions/definition.ts';
import type { People } from '../people.ts';
import { approvalsNeeded } from '../planning/tiers.ts';
import type { Selector } from '../schemas/parts.ts';
import type { Doubt, Views } from './doubt.ts';

export interface Setting extends Views {
  policy: Policy;
  people: People;
  voters: ReadonlySet<string>;
}

/**
 * A stage with its first tier alone, since only the server says when another opens. Its seats keep the voters
 * who are certainly in them, and need as many approvals as the largest possible pool would.
 */
export function strictestStage(
  planned: PlannedStage,
  setting: Setting,
): { stage: PlannedStage; doubts: Doubt[] } {
  const { policy, people, voters, named } = setting;
  const written = policy.body.stages.find(({ name }) => name === planned.name);
  const [tier] = planned.tiers;
  if (!written || !tier) throw new Error(`Stage ${planned.id} was not planned from its policy`);

  const doubts: Doubt[] = [];
  const seats = tier.seats.map((seat, index): Seat => {
    const selector = written.seats?.[index]?.approvers ?? written.approvers ?? {};
    // Certainty is dear, and someone who did not vote adds nothing by staying in the pool.
    const certain = seat.people.filter(
      (id) => !voters.has(id) || named.holds(policy, selector.where, people.byId(id)),
    );
    if (tier.quorum !== 'all' && tier.quorum !== 'byzantine') return { ...seat, people: certain };

    const count = Math.max(seat.count, approvalsNeeded(tier.quorum, largestPool(selector, setting)));
    if (count > seat.count || selector.group !== undefined) {
      const detail = `Stage ${planned.id} has the quorum "${tier.quorum}", and the size of its pool depends on who asked, on a group or on a condition that is not pinned.`;
      doubts.push({ code: 'pool-size', detail });
    }
    // Nothing bounds a group, so no number of approvals is certain to be enough.
    return { ...seat, count, people: selector.group === undefined ? certain : [] };
  });
  return { stage: { ...planned, tiers: [{ ...tier, seats }] }, doubts };
}

/** The named requester and sponsor are counted in: naming someone must not excuse them from signing. */
function largestPool(selector: Selector, { policy, people, anyone }: Setting): number {
  const { users = [], roles = [], manager, sponsor, where } = selector;
  const chosen = new Set([
    ...users.flatMap((user) => people.find(user) ?? []),
    ...roles.flatMap((role) => people.withRole(foldCase(role))),
  ]);
  const possible = [...chosen].filter(
    (person) => person.active && person.kind === 'human' && anyone.holds(policy, where, person) !== false,
  );
  return possible.length + (manager ? 1 : 0) + (sponsor ? 1 : 0);
}

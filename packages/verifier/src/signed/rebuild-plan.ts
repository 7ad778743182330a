import type { Content, Plan, Receipt } from '@countersign/contracts';
import { planWorstCase, type WorstCase } from '@countersign/planner';
import type { Pinned } from '../trust/read-trust.ts';
import type { Reservation } from './reservation.ts';

export interface Rebuilt extends Pick<WorstCase, 'plan' | 'raised'> {
  reservations: Reservation[];
}

/** What the pinned policies ask of this content. The plan is null where there is nothing to count votes against. */
export function rebuildPlan(
  { content, votes, plan: logged }: Receipt,
  { people, catalogue }: Pinned,
): Rebuilt {
  const without = (...reservations: Reservation[]): Rebuilt => ({
    plan: null,
    raised: new Map(),
    reservations,
  });

  const requester = people.byId(content.requester);
  if (!requester?.active) {
    const detail = `The requester, ${content.requester}, is not an active principal in the trust file.`;
    return without({ code: 'requester', detail });
  }
  if (people.chainOf(requester).chain.join() !== content.chain.join()) {
    const detail = `The content gives ${requester.name} other managers than the trust file does.`;
    return without({ code: 'requester', detail });
  }

  // The logged facts only pick one plan to start from. Whatever depends on them comes back as a doubt.
  const facts = {
    now: new Date(logged.plannedAt),
    backlog: logged.backlog,
    failureRate: logged.risk.failureRate,
  };
  const situation = { catalogue, people, requester, subject: content, ...facts };
  const { plan, doubts, raised } = planWorstCase(situation, new Set(votes.map(({ voter }) => voter)));
  if (!plan) return without(...doubts);

  const mismatches = policyMismatches(content, plan);
  if (mismatches.length > 0) return without(...mismatches);
  if (plan.policies.every(({ effect }) => effect !== 'review')) {
    return without(
      { code: 'no-review', detail: 'No policy asked for a review, so nobody signed.' },
      ...doubts,
    );
  }
  return { plan, raised, reservations: doubts };
}

function policyMismatches({ policies: applied }: Content, { policies: pinned }: Plan): Reservation[] {
  const names = new Set([...pinned, ...applied].map(({ name }) => name));
  return [...names].flatMap((name): Reservation[] => {
    const [ours, theirs] = [pinned, applied].map((list) => list.find((policy) => policy.name === name));
    if (ours?.checksum === theirs?.checksum) return [];
    let detail = `Policy ${name} was applied with another text than that of the pinned version.`;
    if (!theirs) detail = `Policy ${name} is pinned and matches this request, but it was not applied.`;
    if (!ours) detail = `Policy ${name} was applied, but no pinned policy of that name matches this request.`;
    return [{ code: 'other-policies', detail }];
  });
}

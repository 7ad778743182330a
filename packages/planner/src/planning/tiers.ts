import { durationMs, limits, type PlannedTier } from '@countersign/contracts';
import type { Policy } from '../definitions/definition.ts';
import type { Tier } from '../schemas/parts.ts';
import type { Stage } from '../schemas/policy.ts';
import type { Evaluation } from './evaluation.ts';
import { PlanningError } from './planning-error.ts';
import { type Origin, selectApprovers } from './select.ts';

/** A stage's own tier, then those that it escalates to. */
export function planTiers(policy: Policy, stage: Stage, evaluation: Evaluation): PlannedTier[] {
  const field = `stages[${policy.body.stages.indexOf(stage)}]`;
  const tiers = [
    planTier(stage, { owner: policy, field }, evaluation),
    ...escalations(policy, stage, field, evaluation),
  ];

  const people = new Set(tiers.flatMap(({ seats }) => seats.flatMap((seat) => seat.people)));
  if (people.size > limits.peoplePerStage) {
    const cause = `it selects ${people.size} people, and a stage may have ${limits.peoplePerStage}`;
    throw new PlanningError(policy, field, cause);
  }
  return tiers;
}

function escalations(
  policy: Policy,
  { escalate = [] }: Stage,
  field: string,
  evaluation: Evaluation,
): PlannedTier[] {
  const plan = (tiers: Tier[], owner: Origin['owner'], list: string): PlannedTier[] =>
    tiers.map((tier, index) => planTier(tier, { owner, field: `${list}[${index}]` }, evaluation));
  if (typeof escalate !== 'string') return plan(escalate, policy, `${field}.escalate`);

  const chain = evaluation.situation.catalogue.find('chain', escalate);
  if (!chain) throw new PlanningError(policy, `${field}.escalate`, `the chain ${escalate} is not active`);
  evaluation.use(chain);
  return plan(chain.body.tiers, chain, 'tiers');
}

function planTier(tier: Tier, { owner, field }: Origin, evaluation: Evaluation): PlannedTier {
  const { approvers = {}, quorum = 'any', seats } = tier;
  const timing = {
    timeoutMs: durationMs(tier.timeout),
    remindersMs: [...new Set(tier.reminders.map(durationMs))].toSorted((first, second) => first - second),
    channels: [...new Set(tier.channels)],
  };
  if (seats) {
    const planned = seats.map(({ count, approvers: selector }, index) => ({
      ...selectApprovers(selector, { owner, field: `${field}.seats[${index}].approvers` }, evaluation),
      count,
    }));
    return { quorum: 'seats', seats: planned, ...timing };
  }
  const pool = selectApprovers(approvers, { owner, field: `${field}.approvers` }, evaluation);
  // An empty pool still needs one approval, so that "all of nobody" never passes.
  const count = Math.max(1, approvalsNeeded(quorum, pool.people.length));
  return { quorum: typeof quorum === 'number' ? 'number' : quorum, seats: [{ ...pool, count }], ...timing };
}

export function approvalsNeeded(quorum: NonNullable<Tier['quorum']>, poolSize: number): number {
  switch (quorum) {
    case 'any':
      return 1;
    case 'all':
      return poolSize;
    case 'byzantine':
      return poolSize - Math.floor((poolSize - 1) / 3);
    default:
      return quorum;
  }
}

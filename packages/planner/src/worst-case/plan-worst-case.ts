import type { Plan } from '@countersign/contracts';
import type { Situation } from '../planning/evaluation.ts';
import { planRequest } from '../planning/plan-request.ts';
import { Certainty } from './certainty.ts';
import type { Doubt } from './doubt.ts';
import { coverageDoubts, policyDoubts } from './policy-doubts.ts';
import { strictestStage } from './strictest-stage.ts';

export type { Doubt };

export interface WorstCase {
  /** Null when the situation gives no plan at all. */
  plan: Plan | null;
  /** What no number of approvals can make up for. */
  doubts: Doubt[];
  /** By stage id, why a stage asks for more than it did on the facts as given. */
  raised: ReadonlyMap<string, Doubt[]>;
}

/**
 * Plans for someone who believes a situation's catalogue, people and subject, and not its time, backlog,
 * failure rate, groups or requester. With no doubts, approvals by `voters` that meet this plan are enough
 * whatever those were.
 */
export function planWorstCase(given: Situation, voters: ReadonlySet<string>): WorstCase {
  const situation = { ...given, subject: { ...given.subject, groups: {} } };
  const raised = new Map<string, Doubt[]>();
  const { plan, refusal } = planRequest(situation);
  if (!plan) {
    const detail = `The pinned policies refuse this request. ${refusal?.detail}`;
    return { plan, doubts: [{ code: 'unplannable', detail }], raised };
  }

  const views = { named: new Certainty(situation, 'as named'), anyone: new Certainty(situation, 'anyone') };
  const candidates = situation.catalogue
    .policiesFor(views.named.subject.action)
    .map((policy) => ({ policy, planned: plan.policies.find(({ name }) => name === policy.ref.name) }));
  const doubts = [
    ...candidates.flatMap((candidate) => policyDoubts(candidate, views)),
    ...coverageDoubts(candidates, views),
  ];

  const policies = candidates.flatMap(({ policy, planned }) => {
    if (!planned) return [];
    const stages = planned.stages.map((stage) => {
      const strictest = strictestStage(stage, { ...views, policy, people: situation.people, voters });
      raised.set(stage.id, strictest.doubts);
      return strictest.stage;
    });
    return { ...planned, stages };
  });
  return { plan: { ...plan, policies }, doubts, raised };
}

import type { Plan, Simulation } from '@countersign/contracts';
import { foldForGlob } from './glob.ts';
import type { Situation } from './planning/evaluation.ts';
import { missOn } from './planning/match.ts';
import { planRequest } from './planning/plan-request.ts';

/** Plans a request, and accounts for every policy in the catalogue. */
export function simulate(situation: Situation): Simulation {
  const { catalogue, people, subject } = situation;
  const { outcome, plan, risk, refusal, verdicts } = planRequest(situation);
  const action = foldForGlob(subject.action);
  const others = catalogue
    .all('policy')
    .filter(({ matcher }) => !matcher.action(action))
    .map((policy) => ({ ...policy.ref, matched: false, reason: missOn('action', policy) }));
  return {
    outcome,
    detail: refusal?.detail ?? null,
    plan,
    risk,
    policies: [
      ...verdicts.toSorted((first, second) => Number(second.matched) - Number(first.matched)),
      ...others,
    ],
    names: Object.fromEntries((plan ? idsIn(plan) : []).map((id) => [id, people.byId(id)?.name ?? id])),
  };
}

function idsIn({ requester, sponsor, policies, execute }: Plan): string[] {
  const seats = policies.flatMap(({ stages }) =>
    stages.flatMap(({ tiers }) => tiers.flatMap((tier) => tier.seats)),
  );
  return [
    requester,
    ...(sponsor ? [sponsor] : []),
    ...[...seats, ...execute.by].flatMap(({ people }) => people),
  ];
}

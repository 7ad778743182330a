import {
  type Plan,
  type PlanOutcome,
  type PolicyVerdict,
  Refusal,
  refuse,
  resourceName,
  type Risk,
} from '@countersign/contracts';
import { whyUnsatisfiable } from '@countersign/quorum';
import { Evaluation, type Situation } from './evaluation.ts';
import { type Matched, planPolicy } from './plan-policy.ts';
import { attempt } from './planning-error.ts';
import { assessRisk } from './risk.ts';
import { strictestSettings } from './settings.ts';

export type PlanRefusal = Refusal<'no-matching-policy' | 'policy-error' | 'unsatisfiable'>;

/** A plan or a refusal, with as much as was worked out on the way. */
export type Planning = {
  outcome: PlanOutcome;
  chain: string[];
  risk: Risk | null;
  /** On each policy whose action matches. */
  verdicts: PolicyVerdict[];
} & ({ plan: Plan; refusal: null } | { plan: Plan | null; refusal: PlanRefusal });

const reasons = {
  review: 'It matches, and asks for review.',
  approve: 'It matches, and approves.',
  'auto-approve': 'It matches, and autoApprove waives its stages.',
  deny: 'It matches, and denies.',
};

/** Turns a request into what it needs, under every policy that matches it. */
export function planRequest(situation: Situation): Planning {
  const evaluation = new Evaluation(situation);
  const { chain } = evaluation;
  const risk = attempt(() => assessRisk(evaluation));
  if (risk instanceof Refusal) {
    return { outcome: risk.code, chain, risk: null, verdicts: [], plan: null, refusal: risk };
  }
  evaluation.setRisk(risk);

  const { matches, verdicts, errors } = tryPolicies(evaluation);
  const refused = (refusal: PlanRefusal, plan: Plan | null = null): Planning => {
    return { outcome: refusal.code, chain, risk, verdicts, plan, refusal };
  };
  const isDenied = matches.some(({ planned }) => planned.effect === 'deny');
  const early = errors[0] ?? (isDenied ? undefined : uncovered(matches, evaluation));
  if (early) return refused(early);

  const plan = attempt(() => assemble(matches, risk, evaluation));
  if (plan instanceof Refusal) return refused(plan);
  const shortfall = isDenied ? undefined : (tooFewApprovers(plan) ?? noExecutor(plan));
  if (shortfall) return refused(shortfall, plan);

  const needsReview = plan.policies.some(({ effect }) => effect === 'review');
  const outcome = isDenied ? 'deny' : needsReview ? 'review' : 'approve';
  return { outcome, chain, risk, verdicts, plan, refusal: null };
}

function tryPolicies(evaluation: Evaluation): {
  matches: Matched[];
  verdicts: PolicyVerdict[];
  errors: PlanRefusal[];
} {
  const matches: Matched[] = [];
  const errors: PlanRefusal[] = [];
  const verdicts = evaluation.situation.catalogue.policiesFor(evaluation.folded.action).map((policy) => {
    const result = attempt(() => planPolicy(policy, evaluation));
    if (result instanceof Refusal) {
      errors.push(result);
      return { ...policy.ref, matched: false, reason: result.detail };
    }
    if ('miss' in result) return { ...policy.ref, matched: false, reason: result.miss };
    matches.push(result);
    return { ...policy.ref, matched: true, reason: reasons[result.planned.effect] };
  });
  return { matches, verdicts, errors };
}

function uncovered(matches: readonly Matched[], { situation, folded }: Evaluation): PlanRefusal | undefined {
  const { action, resources = [] } = situation.subject;
  if (matches.length === 0)
    return refuse('no-matching-policy', `No active policy matches this ${action} request.`);
  const covered = new Set(matches.flatMap(({ covers }) => covers));
  const names = resources.filter((_, index) => !covered.has(folded.resources[index] ?? '')).map(resourceName);
  if (names.length === 0) return undefined;
  const more = names.length > 1 ? ` and ${names.length - 1} more` : '';
  return refuse('no-matching-policy', `No matching policy covers ${names[0]}${more}.`, { uncovered: names });
}

function tooFewApprovers({ policies }: Plan): PlanRefusal | undefined {
  for (const policy of policies) {
    const cause = policy.effect === 'review' ? whyUnsatisfiable(policy) : undefined;
    if (cause) return refuse('unsatisfiable', cause.detail, { stages: [...cause.stages] });
  }
  return undefined;
}

function noExecutor({ execute }: Plan): PlanRefusal | undefined {
  const [first, ...others] = execute.by.map(({ people }) => new Set(people));
  if (!first || others.reduce((common, pool) => common.intersection(pool), first).size > 0) return undefined;
  const cause =
    others.length === 0
      ? 'execute.by selects no active principal'
      : 'no active principal is in every execute.by';
  return refuse('unsatisfiable', `Nobody could execute this request: ${cause}.`);
}

function assemble(matches: readonly Matched[], risk: Risk, evaluation: Evaluation): Plan {
  const { now, backlog, requester } = evaluation.situation;
  const policies = matches.map(({ policy }) => policy);
  const settings = strictestSettings(policies, evaluation);
  return {
    policies: matches.map(({ planned }) => planned),
    ruleSets: evaluation.usedVersions('rule-set'),
    chains: evaluation.usedVersions('chain'),
    riskRules: evaluation.usedVersions('risk-rule'),
    plannedAt: now.toISOString(),
    backlog,
    requester: requester.id,
    sponsor: evaluation.sponsor,
    risk,
    ...settings,
  };
}

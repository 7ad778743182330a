import { KeyAlgorithm, type PlannedPolicy, type PlannedStage } from '@countersign/contracts';
import type { Policy } from '../definitions/definition.ts';
import type { Stage } from '../schemas/policy.ts';
import type { Evaluation } from './evaluation.ts';
import { match } from './match.ts';
import { routeAround } from './route.ts';
import { planTiers } from './tiers.ts';

export interface Matched {
  policy: Policy;
  planned: PlannedPolicy;
  /** The folded names of the resources that it covers. */
  covers: readonly string[];
}

/** What one policy asks of a request, or why it does not match. */
export function planPolicy(policy: Policy, evaluation: Evaluation): Matched | { miss: string } {
  const result = match(policy, evaluation);
  if ('miss' in result) return result;
  const { effect, stages, autoApprove } = policy.body;
  const decided = (as: PlannedPolicy['effect']): Matched => ({
    policy,
    planned: { ...policy.ref, effect: as, stages: [], last: [], skipped: [] },
    ...result,
  });
  if (effect !== 'review') return decided(effect);

  const skipped = stages.filter(
    ({ when }, index) => when && !evaluation.holds(policy, `stages[${index}].when`, when),
  );
  if (skipped.length === stages.length) return { miss: 'Every stage is skipped.' };
  if (autoApprove && evaluation.holds(policy, 'autoApprove', autoApprove)) return decided('auto-approve');

  const idOf = ({ name }: Stage): string => `${policy.ref.name}/${name}`;
  const { steps, last } = routeAround(stages, new Set(skipped));
  const planned = steps.map(({ stage, after, join }): PlannedStage => ({
    id: idOf(stage),
    name: stage.name,
    after: after.map(idOf),
    join,
    tiers: planTiers(policy, stage, evaluation),
    onReject: stage.onReject ?? (stage.quorum === 'byzantine' ? 'unreachable' : 'veto'),
    onTimeout: stage.onTimeout,
    signature: algorithmsOf(stage),
    escalateEarly: stage.escalateEarly,
    reassign: stage.reassign,
    allowFollow: stage.allowFollow,
  }));
  return {
    policy,
    planned: { ...policy.ref, effect, stages: planned, last: last.map(idOf), skipped: skipped.map(idOf) },
    ...result,
  };
}

function algorithmsOf({ signature }: Stage): PlannedStage['signature'] {
  if (signature === 'optional') return null;
  return [...new Set(signature === 'required' ? KeyAlgorithm.options : signature)];
}

import type { PlannedPolicy } from '@countersign/contracts';
import type { Policy } from '../definitions/definition.ts';
import { type Doubt, unpinnedFacts, type Views } from './doubt.ts';

/** A policy for the request's action, and what the plan made of it, if it matched. */
export interface Candidate {
  policy: Policy;
  planned: PlannedPolicy | undefined;
}

/** Where other facts could have made a policy ask for more than the plan does. */
export function policyDoubts({ policy, planned }: Candidate, { anyone }: Views): Doubt[] {
  const { name, effect, autoApprove, stages } = policy.body;
  if (effect === 'approve' || anyone.matches(policy) === false) return [];
  if (autoApprove !== undefined && anyone.holds(policy, autoApprove)) return [];

  const possible = stages.filter(({ when }) => anyone.holds(policy, when) !== false);
  if (effect === 'review' && possible.length === 0) return [];
  if (!planned) {
    const detail = `Policy ${name} was not applied, but whether it applies depends on ${unpinnedFacts}.`;
    return [{ code: 'match', detail }];
  }
  if (planned.effect === 'auto-approve') {
    const detail = `Policy ${name} was waived by "${autoApprove}", which depends on ${unpinnedFacts}.`;
    return [{ code: 'waiver', detail }];
  }

  // Where a join takes only some of its inputs, one more stage can be an easier way through.
  const hasShortcuts = stages.some(({ join }) => join !== 'all');
  return possible.flatMap(({ name: stage, when }): Doubt[] => {
    const id = `${name}/${stage}`;
    const isSkipped = planned.skipped.includes(id);
    if (!isSkipped && (!hasShortcuts || anyone.holds(policy, when))) return [];
    const how = isSkipped ? 'skipped' : 'offered as one way through';
    return [
      {
        code: 'skip',
        detail: `Stage ${id} was ${how} because of "${when}", which depends on ${unpinnedFacts}.`,
      },
    ];
  });
}

/** A request that no policy covers is refused, so a policy that only might apply lets nothing in. */
export function coverageDoubts(candidates: readonly Candidate[], views: Views): Doubt[] {
  const certain = candidates.filter(({ policy, planned }) => {
    const view = planned?.effect === 'review' ? views.named : views.anyone;
    const { effect, stages } = policy.body;
    const hasEffect = effect !== 'review' || stages.some(({ when }) => view.holds(policy, when));
    return planned && hasEffect && view.matches(policy);
  });
  const bare = views.named.subject.resources.find(
    (resource) => !certain.some(({ policy }) => policy.matcher.resource?.(resource) ?? true),
  );
  if (certain.length > 0 && bare === undefined) return [];
  const detail = `Whether any policy covers ${bare ?? 'the request'} depends on ${unpinnedFacts}.`;
  return [{ code: 'coverage', detail }];
}

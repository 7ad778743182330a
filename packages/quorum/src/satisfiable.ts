import type { PlannedPolicy } from '@countersign/contracts';
import { isViable } from './roster.ts';
import { findShortfall } from './staffing.ts';

export interface Unsatisfiable {
  /** The ids of the stages at fault. */
  readonly stages: readonly string[];
  /** A sentence for the requester. */
  readonly detail: string;
}

/** Why the people planned for a policy could never pass it, or `undefined` when they could. */
export function whyUnsatisfiable(policy: Pick<PlannedPolicy, 'stages' | 'last'>): Unsatisfiable | undefined {
  for (const { id, after, join, tiers } of policy.stages) {
    if (join > after.length) {
      return {
        stages: [id],
        detail: `Stage ${id} joins ${join} stages, and only ${after.length} lead to it.`,
      };
    }
    if (!tiers.some(isViable)) {
      const seats = tiers[0]?.seats ?? [];
      const required = seats.reduce((sum, { count }) => sum + count, 0);
      const selected = new Set(seats.flatMap(({ people }) => people)).size;
      const figures = `it needs ${required} and selects ${selected}`;
      const cause = selected < required ? figures : 'its people cannot fill every seat';
      return { stages: [id], detail: `Stage ${id} has too few approvers: ${cause}.` };
    }
  }

  const needs = policy.stages.map((stage) => ({
    stage,
    options: stage.tiers.filter(isViable).map(({ seats }) => seats),
  }));
  const shortfall = findShortfall(needs, policy.last);
  if (!shortfall) return undefined;
  const { stages, certain } = shortfall;
  const detail = certain
    ? `Stages ${stages.join(', ')} have too few approvers between them, since a person counts once.`
    : `Stages ${stages.join(', ')} share approvers in too many ways to show that they can all pass.`;
  return { stages, detail };
}

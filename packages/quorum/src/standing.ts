import type { PlannedPolicy, StageState, StageTally } from '@countersign/contracts';
import type { StageCount } from './count.ts';
import { canFill, narrowed } from './matching.ts';
import { isViable } from './roster.ts';

/** Where a stage stands, on its own votes and on those of the stages before it. */
export interface Standing extends StageCount {
  /** What its own votes and deadline say, whatever came before it. */
  readonly own: 'open' | 'passed' | 'rejected' | 'expired';
  readonly state: StageState;
  readonly passedBy: StageTally['passedBy'];
  /** What stopped it, or stopped the stages that it needs. */
  readonly failure: 'rejected' | 'expired' | null;
  needed: boolean;
}

export function standingsOf(policy: PlannedPolicy, counts: readonly StageCount[]): Standing[] {
  const standings = new Map<string, Standing>();
  for (const count of counts) {
    const inputs = count.stage.after.flatMap((id) => standings.get(id) ?? []);
    standings.set(count.stage.id, standingOf(count, inputs));
  }

  const wanted = new Set(policy.last);
  const inOrder = [...standings.values()];
  for (const standing of inOrder.toReversed()) {
    const { stage, state } = standing;
    standing.needed = wanted.has(stage.id) && (state === 'open' || state === 'waiting');
    if (standing.needed && state === 'waiting') for (const id of stage.after) wanted.add(id);
  }
  return inOrder;
}

/** Where rejections and expiries have both played a part, someone's "no" is the better account. */
export function failureOf(standings: readonly Standing[]): Standing['failure'] {
  if (standings.some(({ failure }) => failure === 'rejected')) return 'rejected';
  return standings.some(({ failure }) => failure === 'expired') ? 'expired' : null;
}

function standingOf(count: StageCount, inputs: readonly Standing[]): Standing {
  const met = isMet(count);
  const own = ownOutcome(count, met);
  const unpassed = { ...count, own, passedBy: null, failure: null, needed: false };
  const { join } = count.stage;

  if (own === 'rejected' || own === 'expired') return { ...unpassed, state: own, failure: own };
  if (inputs.filter(({ failure }) => !failure).length < join) {
    return { ...unpassed, state: 'blocked', failure: failureOf(inputs) ?? 'rejected' };
  }
  if (inputs.filter(({ state }) => state === 'passed').length < join)
    return { ...unpassed, state: 'waiting' };
  if (own === 'open') return { ...unpassed, state: 'open' };
  return { ...unpassed, state: 'passed', passedBy: met ? 'quorum' : 'timeout' };
}

function ownOutcome(count: StageCount, met: boolean): Standing['own'] {
  const { stage, timedOut, rejected } = count;
  if (isRejected(count)) return 'rejected';
  if (met) return 'passed';
  if (!timedOut || stage.onTimeout === 'block') return 'open';
  return stage.onTimeout === 'approve' && rejected.size === 0 && stage.tiers.some(isViable)
    ? 'passed'
    : 'expired';
}

function isMet({ tiers, tier, approved }: StageCount): boolean {
  if (approved.size === 0) return false;
  return tiers.slice(0, tier + 1).some((seats) => canFill(narrowed(seats, (person) => approved.has(person))));
}

function isRejected({ stage, tiers, rejected }: StageCount): boolean {
  if (rejected.size === 0 || stage.onReject === 'wait') return false;
  if (stage.onReject === 'veto') return true;
  // Only rejections put a stage out of reach here: those who abstained or left are taken to approve.
  return !tiers.some((seats) =>
    canFill(
      seats.map(({ count, holders }) => ({ count, people: holders.filter((id) => !rejected.has(id)) })),
    ),
  );
}

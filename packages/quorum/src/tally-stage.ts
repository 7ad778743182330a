import type { StageTally, TierTally } from '@countersign/contracts';
import { mayStillVote } from './count.ts';
import { everyoneIn } from './matching.ts';
import type { Reserves } from './reserve.ts';
import { openedSeats, viableTierAfter } from './roster.ts';
import type { Standing } from './standing.ts';
import { tallyTier } from './tally-tier.ts';

export function tallyStage(standing: Standing, reserves: Reserves): StageTally {
  const { stage, state, passedBy, needed, tier, tiers, votes } = standing;
  const seated = state === 'open' ? openedSeats(standing).map(({ people }) => people) : [];
  const eligible = [...everyoneIn(seated)].filter((person) => mayStillVote(standing, person));
  const reserved = eligible.flatMap((person) => {
    const keeper = reserves.keeperOf(stage.id, person);
    return keeper ? [{ person, for: keeper }] : [];
  });

  const withheld = new Set(reserved.map(({ person }) => person));
  const mayApprove = (person: string): boolean => mayStillVote(standing, person) && !withheld.has(person);
  const children = tiers.map((_, index) => tallyTier(standing, index, mayApprove));
  const promising = children.filter((child) => child.state === 'open' && child.reachable);
  const asked = promising.length > 0 ? promising : children;

  return {
    kind: 'stage',
    id: stage.id,
    state,
    summary: summarise(standing, children[tier]),
    passedBy,
    needed,
    tier,
    nextTier: viableTierAfter(stage, tier),
    votes,
    eligible,
    reserved,
    waitingOn: [...new Set(asked.flatMap(({ waitingOn }) => waitingOn))],
    children,
  };
}

function summarise({ stage, state, passedBy, needed }: Standing, current: TierTally | undefined): string {
  switch (state) {
    case 'passed':
      return passedBy === 'quorum'
        ? 'Its quorum is met.'
        : 'Its time ran out and nobody rejected, so it passed.';
    case 'rejected':
      return stage.onReject === 'veto'
        ? 'One rejection is a veto.'
        : 'Rejections put its quorum out of reach.';
    case 'expired':
      return 'Its time ran out.';
    case 'blocked':
      return 'Too few of the stages before it can pass.';
    default:
      if (!needed) return 'The stages after it can do without it.';
      if (state === 'open' && current) return current.summary;
      return `Opens after ${stage.join < stage.after.length ? `${stage.join} of ` : ''}${stage.after.join(', ')}.`;
  }
}

import type {
  Ballot,
  Circumstances,
  Plan,
  PlannedPolicy,
  PolicyTally,
  StageTally,
  Tally,
  Verdict,
} from '@countersign/contracts';
import { countPolicy } from './count.ts';
import { uneventful } from './history.ts';
import { Reserves } from './reserve.ts';
import { failureOf, type Standing, standingsOf } from './standing.ts';
import { tallyStage } from './tally-stage.ts';

export const adminsForOverride = 2;

/** Counts the votes of one revision, given in the order cast, and explains the result. */
export function evaluate(plan: Plan, ballots: readonly Ballot[], circumstances = uneventful): Tally {
  const children = plan.policies.map((policy) =>
    tallyPolicy(policy, standingsOf(policy, countPolicy(plan, policy, ballots, circumstances))),
  );
  const conclude = (state: Verdict, summary: string, overridden = false): Tally => ({
    kind: 'request',
    state,
    summary,
    overridden,
    children,
  });

  if (children.length === 0) return conclude('rejected', 'No policy covers it.');
  for (const failure of ['rejected', 'expired'] as const) {
    const failed = children.find(({ state }) => state === failure);
    if (failed) return conclude(failure, `Policy ${failed.name}: ${failed.summary}`);
  }
  const pending = children.filter(({ state }) => state === 'pending').map(({ name }) => name);
  if (pending.length === 0) return conclude('approved', 'Every policy is satisfied.');

  const admins = new Set(circumstances.overriddenBy.filter((admin) => admin !== plan.requester));
  if (plan.override && admins.size >= adminsForOverride) {
    return conclude('approved', `Two admins overrode ${pending.join(', ')}.`, true);
  }
  return conclude('pending', `Waiting on ${pending.join(', ')}.`);
}

export function stagesOf(tally: Tally): StageTally[] {
  return tally.children.flatMap(({ children }) => children);
}

/** The stage that would be left without enough people if `voter` approved `stage` in `holder`'s seat. */
export function starvedStage(
  plan: Plan,
  ballots: readonly Ballot[],
  circumstances: Circumstances,
  approval: { stage: string; voter: string; holder: string },
): string | undefined {
  const policy = plan.policies.find(({ stages }) => stages.some(({ id }) => id === approval.stage));
  if (!policy) return undefined;
  const standings = standingsOf(policy, countPolicy(plan, policy, ballots, circumstances));
  return new Reserves(policy, standings).starvedBy(approval.stage, approval.voter, approval.holder);
}

function tallyPolicy(policy: PlannedPolicy, standings: readonly Standing[]): PolicyTally {
  const reserves = new Reserves(policy, standings);
  const children = standings.map((standing) => tallyStage(standing, reserves));
  const [state, summary] = verdictOf(policy, standings);
  return { kind: 'policy', name: policy.name, state, summary, skipped: policy.skipped, children };
}

function verdictOf({ effect, last }: PlannedPolicy, standings: readonly Standing[]): [Verdict, string] {
  if (effect === 'deny') return ['rejected', 'It denies this request.'];
  if (effect === 'approve') return ['approved', 'It approves without review.'];
  if (effect === 'auto-approve') return ['approved', 'Its condition for automatic approval holds.'];

  const deciding = standings.filter(({ stage }) => last.includes(stage.id));
  if (deciding.length === 0 || deciding.length < last.length) return ['rejected', 'It has no stage to pass.'];
  if (deciding.every(({ state }) => state === 'passed')) return ['approved', 'Its last stages have passed.'];

  const named = (state: Standing['state']): string =>
    standings.flatMap((standing) => (standing.state === state ? [standing.stage.name] : [])).join(', ');
  const failure = failureOf(deciding);
  if (failure === 'rejected') return [failure, `Rejected at ${named(failure)}.`];
  if (failure === 'expired') return [failure, `Time ran out at ${named(failure)}.`];
  return ['pending', `Open at ${named('open')}.`];
}

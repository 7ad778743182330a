import type { Circumstances, Plan, PlannedStage, StageTally, Tally } from '@countersign/contracts';
import { evaluate, type History, stagesOf } from '@countersign/quorum';
import type { Request } from './request.ts';

/** A request that has been submitted. */
export type Planned = Request & { readonly plan: Plan; readonly planDigest: string };

export function isPlanned(request: Request): request is Planned {
  return request.plan !== null;
}

export function isPending(request: Request): request is Planned {
  return request.state === 'pending';
}

/** A stage as it was planned and as it stands. */
export interface Stage {
  readonly policy: string;
  readonly planned: PlannedStage;
  readonly tally: StageTally;
}

interface Count {
  readonly tally: Tally;
  readonly stages: readonly Stage[];
}

// One command asks for the count several times, and most events leave it as it was.
const counts = new WeakMap<History, Count & { plan: Plan }>();

export function countOf({ plan, history }: Pick<Planned, 'plan' | 'history'>): Count {
  const known = counts.get(history);
  if (known?.plan === plan) return known;

  const tally = evaluate(plan, history.ballots, history.circumstances);
  const tallies = new Map(stagesOf(tally).map((stage) => [stage.id, stage]));
  const stages = plan.policies.flatMap(({ name, stages }) =>
    stages.flatMap((planned) => {
      const counted = tallies.get(planned.id);
      return counted ? [{ policy: name, planned, tally: counted }] : [];
    }),
  );
  const count = { plan, tally, stages };
  counts.set(history, count);
  return count;
}

/** A stage as it would stand in other circumstances. */
export function supposing({ plan, history }: Planned, stage: Stage, changes: Partial<Circumstances>): Stage {
  const supposed = evaluate(plan, history.ballots, { ...history.circumstances, ...changes });
  return { ...stage, tally: stagesOf(supposed).find(({ id }) => id === stage.tally.id) ?? stage.tally };
}

/** Whether a stage takes votes that the request still has a use for. Only such a stage has a clock. */
export function isAsking({ tally }: Stage): boolean {
  return tally.state === 'open' && tally.needed;
}

/** The holders of the seats that could approve a stage now. */
export function openSeats({ tally }: Stage): string[] {
  const reserved = new Set(tally.reserved.map(({ person }) => person));
  return tally.eligible.filter((person) => !reserved.has(person));
}

/** Everyone whose approval or rejection counts in a policy, as its voter or as the holder of its seat. */
export function spentIn(stages: readonly Stage[], policy: string): Set<string> {
  const votes = stages.filter((stage) => stage.policy === policy).flatMap(({ tally }) => tally.votes);
  const counted = votes.filter((vote) => vote.counted && vote.decision !== 'abstain');
  return new Set(counted.flatMap(({ voter, onBehalfOf }) => [voter, onBehalfOf ?? voter]));
}

/** Whether someone has a vote that counts in a stage, cast by them or for them. */
export function hasVotedIn({ tally }: Stage, person: string): boolean {
  return tally.votes.some(
    ({ counted, voter, onBehalfOf }) => counted && (voter === person || onBehalfOf === person),
  );
}

export function isDiscounted({ history }: Request, vote: string, stage: string): boolean {
  return history.circumstances.discounted.some((known) => known.vote === vote && known.stage === stage);
}

/** Everyone whom a request names as an approver, in any stage or tier, and the heirs to their seats. */
export function approversOf({ plan, history }: Request): string[] {
  const seats = (plan?.policies ?? [])
    .flatMap(({ stages }) => stages.flatMap(({ tiers }) => tiers))
    .flatMap((tier) => tier.seats);
  const heirs = history.circumstances.reassignments.map(({ to }) => to);
  return [...new Set([...seats.flatMap(({ people }) => people), ...heirs])];
}

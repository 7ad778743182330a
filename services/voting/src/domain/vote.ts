import {
  type Caller,
  type Decision,
  refuse,
  Refusal,
  type RefusalOf,
  type VoteChannel,
  type VoteSignature,
  type voting,
} from '@countersign/contracts';
import { voteStatement } from '@countersign/proofs';
import { remember } from '@countersign/quorum';
import { checkDigest, wrongState } from './access.ts';
import { delegatesOf, followersOf } from './delegation.ts';
import { type EventNamed, type Request, timestamp } from './request.ts';
import { holdsKey } from './revocations.ts';
import { defaultStages, holdersFor, mostTelling, namedStages, objectionTo } from './seats.ts';
import { countOf, isPending, isPlanned, type Planned, type Stage } from './tally.ts';
import type { World } from './world.ts';

export type Attest = (statement: Uint8Array) => VoteSignature;

export interface Vote {
  readonly voter: Pick<Caller, 'id' | 'kind'>;
  readonly decision: Decision;
  readonly digest?: string;
  readonly stages?: readonly string[];
  /** Null is the voter's own seat. Left out, it is their own or else a delegator's. */
  readonly onBehalfOf?: string | null;
  readonly reason?: { readonly digest: string; readonly sealed: string };
  /** Already verified over exactly these fields. */
  readonly signed?: { readonly at: string; readonly signature: VoteSignature };
  /** Signs with the server's key: this vote if it has no signature, and any that follow it. */
  readonly attest: Attest;
  readonly channel: VoteChannel;
  readonly message: string;
}

export type VoteRefusal = RefusalOf<typeof voting.castVote>;

interface Placement {
  readonly holder: string;
  readonly stages: readonly Stage[];
}

const clockToleranceMs = 5 * 60_000;

export function castVote(request: Request, vote: Vote, world: World): EventNamed<'voted'>[] | VoteRefusal {
  const { voter } = vote;
  if (voter.id === request.content.requester)
    return refuse('self-approval', 'You asked for this, so you have no vote on it.');
  if (voter.kind !== 'human') return refuse('not-eligible', 'Only humans vote.');
  if (!isPlanned(request)) return wrongState(request, 'only a pending request takes votes');
  const stale = checkDigest(request, vote.digest);
  if (stale) return stale;

  const placement = isPending(request)
    ? place(request, vote, world)
    : wrongState(request, 'a decision is final');
  if (placement instanceof Refusal) return isRepeat(request, vote) ? [] : placement;
  const unsound = checkSignature(vote, placement.stages, world);
  if (unsound) return unsound;

  const event = voted(request, vote, placement, null, world);
  return vote.decision === 'approve' ? withFollowers(request, event, vote.attest, world) : [event];
}

function place(request: Planned, vote: Vote, world: World): Placement | VoteRefusal {
  const { id: voter } = vote.voter;
  const holders =
    vote.onBehalfOf === undefined ? holdersFor(request, voter, world) : [vote.onBehalfOf ?? voter];
  const refusals: VoteRefusal[] = [];
  for (const holder of holders) {
    const intent = { voter, holder, decision: vote.decision };
    const stages = vote.stages
      ? namedStages(request, vote.stages, intent, world)
      : defaultStages(request, intent, world);
    if (!(stages instanceof Refusal)) return { holder, stages };
    refusals.push(stages);
  }
  return mostTelling(refusals) ?? refusals[0] ?? refuse('not-eligible', 'No open stage has a seat for you.');
}

/** Whether the vote says nothing that an earlier one of the voter's, which still counts, did not. */
function isRepeat(request: Planned, { voter, decision, stages, onBehalfOf }: Vote): boolean {
  const same = countOf(request).stages.filter(({ tally }) =>
    tally.votes.some(
      (earlier) =>
        earlier.counted &&
        earlier.voter === voter.id &&
        earlier.decision === decision &&
        (onBehalfOf === undefined || onBehalfOf === earlier.onBehalfOf),
    ),
  );
  return same.length > 0 && (stages ?? []).every((id) => same.some(({ tally }) => tally.id === id));
}

function checkSignature(
  { voter, signed }: Vote,
  stages: readonly Stage[],
  { now, people }: World,
): VoteRefusal | undefined {
  // The key was live when the signature was checked, but the vote has waited for its lock since.
  if (signed && !holdsKey(people, voter.id, signed.signature.keyId)) {
    return refuse('bad-signature', `Key ${signed.signature.keyId} has been revoked.`);
  }
  if (signed && !(Math.abs(Date.parse(signed.at) - now) <= clockToleranceMs)) {
    return refuse(
      'bad-signature',
      `It was signed at ${signed.at}, over 5 minutes from the server's ${timestamp(now)}.`,
    );
  }
  for (const { planned } of stages) {
    if (!planned.signature || (signed && planned.signature.includes(signed.signature.algorithm))) continue;
    const keys = planned.signature.join(' or ');
    return refuse(
      'signature-required',
      `Stage ${planned.id} takes only votes signed with your own ${keys} key.`,
    );
  }
  return undefined;
}

/** Adds an approval for each person who follows this voter, and for those who follow them in turn. */
function withFollowers(
  request: Planned,
  first: EventNamed<'voted'>,
  attest: Attest,
  world: World,
): EventNamed<'voted'>[] {
  const events = [first];
  let after = { ...request, history: remember(request.history, first) };
  for (const { data: leading } of events) {
    for (const follower of followersOf(request, leading.voter, world)) {
      const intent = { voter: follower, holder: follower, decision: 'approve' } as const;
      const stages = countOf(after)
        .stages.filter(
          ({ planned }) => planned.allowFollow && !planned.signature && leading.stages.includes(planned.id),
        )
        .filter((stage) => !objectionTo(after, stage, intent, world));
      if (stages.length === 0) continue;

      const vote: Vote = {
        voter: { id: follower, kind: 'human' },
        decision: 'approve',
        attest,
        channel: 'follow',
        message: leading.vote,
      };
      const event = voted(after, vote, { holder: follower, stages }, leading.vote, world);
      events.push(event);
      after = { ...after, history: remember(after.history, event) };
    }
  }
  return events;
}

function voted(
  request: Planned,
  vote: Vote,
  { holder, stages }: Placement,
  follows: string | null,
  world: World,
): EventNamed<'voted'> {
  const { voter, decision, reason, signed, channel, message } = vote;
  const said = {
    digest: request.digest,
    stages: stages.map(({ tally }) => tally.id),
    voter: voter.id,
    onBehalfOf: holder === voter.id ? null : holder,
    decision,
    reasonDigest: reason?.digest ?? null,
    signedAt: signed?.at ?? timestamp(world.now),
  };
  const statement = voteStatement({ tenant: request.content.tenant, request: request.id, ...said });
  const signature = signed?.signature ?? vote.attest(statement);
  const chains = said.onBehalfOf
    ? stages.map(({ planned }) => delegatesOf(request, planned, holder, world))
    : [];
  const via = [...new Set(chains.flatMap((chain) => chain.get(voter.id) ?? []))];
  return {
    verb: 'voted',
    data: {
      vote: world.newId(),
      ...said,
      signature,
      via,
      follows,
      channel,
      message,
      reason: reason?.sealed ?? null,
    },
    body: { statement: new TextDecoder().decode(statement), directoryVersion: world.people.version },
  };
}

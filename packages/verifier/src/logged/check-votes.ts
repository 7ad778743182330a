import type { DecisionCause, Plan, StageVote, Tally, TrustFile } from '@countersign/contracts';
import { checkVoteSignature, insist, voteStatement } from '@countersign/proofs';
import { evaluate, stagesOf } from '@countersign/quorum';
import type { LoggedEvent } from './logged-event.ts';
import { decisionAmong } from './summarise.ts';

/** These stop a request whatever its count stands at. None of them can approve it. */
const interruptions: readonly DecisionCause[] = ['admin', 'requester', 'cascade'];

/** Checks the signature of every logged vote, those on earlier revisions too. */
export async function checkSignatures(events: readonly LoggedEvent[], trust: TrustFile): Promise<void> {
  const serverKeys = [trust.attestationKey, ...trust.retiredAttestationKeys];
  const ids = new Set<string>();
  for (const { verb, data, tenant, request } of events) {
    if (verb !== 'voted') continue;
    const { signature } = data;
    const whose = `The vote of ${data.voter}`;
    // Or a forged vote could borrow the standing of a real one.
    insist(!ids.has(data.vote), `${whose} has the id of an earlier vote.`);
    ids.add(data.vote);
    insist(
      signature.attested === serverKeys.includes(signature.publicKey),
      signature.attested
        ? `${whose} is attested by a key that the trust file does not hold.`
        : `${whose} passes the server's key off as the voter's own.`,
    );
    const statement = voteStatement({ ...data, tenant, request });
    const refusal = await checkVoteSignature(signature, statement, trust.passkeyOrigin);
    insist(!refusal, `${whose} is not good. ${refusal?.detail}`);
  }
}

/** Counts the votes again as they stood at the decision, which must be what they come to. */
export function recount(plan: Plan, events: readonly LoggedEvent[]): Tally {
  const { event, history } = decisionAmong(events);
  const { verb: decided, data } = event;
  const tally = evaluate(plan, history.ballots, history.circumstances);
  if (decided !== 'approved' && interruptions.includes(data.cause)) return tally;

  insist(
    tally.state === decided,
    `The log says ${decided}, but the votes leave the request ${tally.state}. ${tally.summary}`,
  );
  insist(
    tally.overridden === (data.cause === 'override'),
    `The log gives the cause as ${data.cause}, but the count says otherwise. ${tally.summary}`,
  );
  return tally;
}

export function countedIn(tally: Tally): StageVote[] {
  return stagesOf(tally).flatMap(({ votes }) => votes.filter(({ counted }) => counted));
}
